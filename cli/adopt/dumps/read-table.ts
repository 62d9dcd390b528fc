import { Cursor } from "../../sql/cursor.ts";
import { isAny, splitAtCommas, type Token } from "../../sql/tokens.ts";
import {
  type Catalog,
  type DumpedTable,
  findColumn,
  type ObjectName,
  requireColumn,
  rootOf,
} from "./catalog.ts";
import { excerpt } from "./lexer.ts";
import { readColumn, readIdentity, setDefault } from "./read-column.ts";
import { noteDistinctNulls, readConstraint, readTerms, seesConstraint } from "./read-constraint.ts";
import { readName, readUntil } from "./read-names.ts";

const MYSQL_OWN_DATABASES = ["mysql", "sys", "performance_schema", "information_schema"];
/** Changes to a table or a column that only tune the server. */
const TUNING = "OWNER CLUSTER REPLICA ENABLE DISABLE FORCE SET RESET VALIDATE".split(" ");

export function emptyTable(name: ObjectName): DumpedTable {
  return { ...name, columns: [], primaryKey: [], uniques: [], references: [], checks: [], indexes: [] };
}

function requireTable(cursor: Cursor, catalog: Catalog): DumpedTable {
  const { key, name } = readName(cursor, catalog);
  const table = catalog.tables.get(key);
  if (!table) throw new Error(`the dump does not create the table ${name}`);
  return table;
}

function inherit(table: DumpedTable, parent: DumpedTable): void {
  const added = parent.columns.filter(({ name }) => !findColumn(table, name));
  table.columns.push(...added.map((column) => ({ ...column })));
  table.checks.push(...parent.checks);
}

/** A column takes the place of its namesake, which it inherits or modifies. */
function addPart(part: Token[], table: DumpedTable, catalog: Catalog): void {
  const cursor = new Cursor(part);
  if (cursor.done) return;
  if (seesConstraint(cursor, catalog)) {
    readConstraint(part, table, catalog);
    return;
  }
  const column = readColumn(cursor.next().value, cursor, table, catalog);
  const at = table.columns.findIndex(({ name }) => name === column.name);
  table.columns[at < 0 ? table.columns.length : at] = column;
}

function readOptions(options: Token[], table: DumpedTable, catalog: Catalog): void {
  const valueOf = (option: string): string | undefined => {
    const at = options.findIndex((token) => isAny(token, option));
    return at < 0 ? undefined : options[at + (isAny(options[at + 1], "=") ? 2 : 1)]?.value;
  };
  const next = valueOf("AUTO_INCREMENT") ?? "";
  if (/^\d+$/.test(next)) catalog.sequences.set(table.key, BigInt(next) - 1n);
  table.collation = valueOf("COLLATE") ?? valueOf("CHARSET") ?? table.collation;
  if (valueOf("SYSTEM")?.toUpperCase() === "VERSIONING")
    catalog.notTaken.add(`the earlier versions of the rows of ${table.name}`);
}

/** Reads what follows CREATE TABLE. */
export function createTable(cursor: Cursor, catalog: Catalog): void {
  const mayExist = cursor.sees("IF");
  const table = emptyTable(readName(cursor, catalog));
  if (catalog.tables.has(table.key)) {
    if (mayExist) return;
    throw new Error(`the table ${table.name} is created twice`);
  }
  if (catalog.dialect === "MySQL" && MYSQL_OWN_DATABASES.includes(table.schema)) {
    catalog.notTaken.add(`database ${table.schema}: it is the server's own`);
    return;
  }
  if (cursor.accept("PARTITION", "OF")) {
    table.partitionOf = requireTable(cursor, catalog);
    inherit(table, table.partitionOf);
  } else if (cursor.sees("(")) {
    const parts = splitAtCommas(cursor.group());
    for (const name of cursor.accept("INHERITS") ? splitAtCommas(cursor.group()) : []) {
      const parent = requireTable(new Cursor(name), catalog);
      inherit(table, parent);
      catalog.notes.add(`${table.name} inherited from ${parent.name}, which no longer shows its rows`);
    }
    for (const part of parts) addPart(part, table, catalog);
    readOptions(readUntil(cursor, "PARTITION"), table, catalog);
  }
  if (table.columns.length > 0) catalog.tables.set(table.key, table);
  else catalog.notTaken.add(`table ${table.name}: it lists no columns of its own`);
}

function alterColumn(cursor: Cursor, table: DumpedTable, catalog: Catalog): boolean {
  cursor.accept("COLUMN");
  const column = requireColumn(table, cursor.next().value);
  if (cursor.accept("SET", "DEFAULT")) setDefault(column, cursor.rest(), catalog);
  else if (cursor.accept("SET", "NOT", "NULL")) column.notNull = true;
  else if (cursor.accept("ADD", "GENERATED")) {
    readUntil(cursor, "IDENTITY");
    cursor.next();
    readIdentity(cursor, table, column, catalog);
  } else return cursor.sees(...TUNING);
  return true;
}

/** Returns whether the change was understood. */
function alter(cursor: Cursor, table: DumpedTable, catalog: Catalog): boolean {
  if (cursor.accept("ALTER")) return alterColumn(cursor, table, catalog);
  if (cursor.accept("ADD") || cursor.accept("MODIFY")) {
    cursor.accept("COLUMN");
    addPart(cursor.rest(), table, catalog);
  } else if (cursor.accept("ATTACH", "PARTITION")) {
    const partition = catalog.tables.get(readName(cursor, catalog).key);
    if (partition && partition !== rootOf(table) && !partition.partitionOf) partition.partitionOf = table;
  } else if (cursor.sees("AUTO_INCREMENT")) readOptions(cursor.rest(), table, catalog);
  else return cursor.sees(...TUNING);
  return true;
}

/** Reads what follows ALTER TABLE. */
export function alterTable(cursor: Cursor, catalog: Catalog): void {
  // pg_dump also alters views and sequences this way, and with --clean tables that are still to come.
  const table = catalog.tables.get(readName(cursor, catalog).key);
  if (!table) return;
  for (const change of splitAtCommas(cursor.rest())) {
    if (!alter(new Cursor(change), table, catalog))
      catalog.notTaken.add(`ALTER TABLE ${table.name} ${excerpt(change)}: such a statement is not run`);
  }
}

/** Reads what follows CREATE INDEX. */
export function createIndex(cursor: Cursor, unique: boolean, catalog: Catalog): void {
  const given = readUntil(cursor, "ON").at(-1)?.value;
  cursor.next();
  const table = catalog.tables.get(readName(cursor, catalog).key);
  if (!table) return;
  const method = cursor.accept("USING") ? cursor.next().value.toLowerCase() : "btree";
  const list = cursor.group();
  const name = given ?? `${table.name}_index`;
  if (!["btree", "hash", "brin"].includes(method)) {
    if (!table.partitionOf) catalog.notTaken.add(`index ${name}: D1 has no ${method} indexes`);
    return;
  }
  if (readUntil(cursor, "WHERE").some((token) => isAny(token, "NOT")))
    noteDistinctNulls(table, list, catalog);
  const where = cursor.accept("WHERE") ? cursor.rest() : undefined;
  table.indexes.push({ name, unique, terms: readTerms(list, catalog), where });
}
