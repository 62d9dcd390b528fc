import { Cursor } from "../../sql/cursor.ts";
import { NO_ACTION } from "../../sql/schema.ts";
import { isAny, isName, splitAtCommas, type Token } from "../../sql/tokens.ts";
import {
  type Catalog,
  type DumpedIndex,
  type DumpedReference,
  type DumpedTable,
  findColumn,
} from "./catalog.ts";
import { excerpt } from "./lexer.ts";
import { namesIn, readName, readUntil } from "./read-names.ts";

const STARTS = ["CONSTRAINT", "PRIMARY", "UNIQUE", "FOREIGN", "CHECK", "NOT"];
const MYSQL_STARTS = ["KEY", "INDEX", "FULLTEXT", "SPATIAL"];

/** Whether a part of CREATE TABLE is something other than a column. */
export function seesConstraint(cursor: Cursor, { dialect }: Catalog): boolean {
  if (cursor.sees(...STARTS) || (dialect === "MySQL" && cursor.sees(...MYSQL_STARTS))) return true;
  return (
    cursor.sees("EXCLUDE", "PERIOD", "VECTOR") && isAny(cursor.peek(1), "USING", "(", "FOR", "KEY", "INDEX")
  );
}

function readAction(cursor: Cursor, table: DumpedTable, columns: string[], catalog: Catalog): string {
  const action = [cursor.sees("SET", "NO") ? cursor.next() : [], cursor.next()].flat();
  const only = cursor.sees("(") ? namesIn(cursor.group()) : columns;
  if (only.length === columns.length) return excerpt(action).toUpperCase();
  catalog.notTaken.add(
    `${excerpt(action)} (${only.join(", ")}) of a reference from ${table.name}: the delete is refused instead`,
  );
  return NO_ACTION;
}

/** Reads what follows REFERENCES. */
export function readReference(
  cursor: Cursor,
  table: DumpedTable,
  from: Pick<DumpedReference, "name" | "columns">,
  catalog: Catalog,
): void {
  const parent = readName(cursor, catalog);
  const references = cursor.sees("(") ? namesIn(cursor.group()) : [];
  const reference = {
    ...from,
    parent,
    references,
    onDelete: NO_ACTION,
    onUpdate: NO_ACTION,
    deferred: false,
  };
  for (;;) {
    if (cursor.accept("ON", "DELETE")) reference.onDelete = readAction(cursor, table, from.columns, catalog);
    else if (cursor.accept("ON", "UPDATE"))
      reference.onUpdate = readAction(cursor, table, from.columns, catalog);
    else if (cursor.accept("INITIALLY", "DEFERRED")) reference.deferred = true;
    else if (cursor.accept("MATCH")) cursor.next();
    else if (!cursor.accept("DEFERRABLE")) break;
  }
  table.references.push(reference);
}

/** The terms of an index, without their operator classes, collations and MySQL's prefix lengths. */
export function readTerms(list: Token[], { dialect }: Catalog): DumpedIndex["terms"] {
  return splitAtCommas(list).map((term) => {
    const cursor = new Cursor(term);
    const isColumn = isName(term[0]) && (dialect === "MySQL" || !isAny(term[1], "(", "."));
    if (isColumn) cursor.next();
    else cursor.group();
    const rest = cursor.rest();
    return {
      expression: term.slice(0, term.length - rest.length),
      descending: rest.some((token) => isAny(token, "DESC")),
    };
  });
}

export function noteDistinctNulls(table: DumpedTable, list: Token[], catalog: Catalog): void {
  catalog.notTaken.add(
    `NULLS NOT DISTINCT of ${table.name} (${excerpt(list)}): several rows may have NULL there`,
  );
}

/** Reads a key, an index or a constraint in CREATE TABLE or after ADD. */
export function readConstraint(tokens: Token[], table: DumpedTable, catalog: Catalog): void {
  const cursor = new Cursor(tokens);
  const name = cursor.accept("CONSTRAINT") && !cursor.sees(...STARTS) ? cursor.next().value : undefined;
  const has = (...words: string[]): boolean =>
    tokens.some((_, at) => words.every((word, offset) => isAny(tokens[at + offset], word)));
  const leaveOut = (reason: string): void =>
    void catalog.notTaken.add(`${excerpt(tokens)} of ${table.name}: ${reason}`);
  const isTemporal =
    has("WITHOUT", "OVERLAPS") || (has("FOREIGN") && has(",", "PERIOD") && !has("PERIOD", ")"));
  if (isTemporal) leaveOut("D1 cannot compare periods");
  else if (has("NOT", "ENFORCED")) leaveOut("it is not enforced");
  else if (cursor.accept("PRIMARY", "KEY")) table.primaryKey = namesIn(cursor.group());
  else if (cursor.accept("CHECK")) table.checks.push({ name, expression: cursor.group() });
  else if (cursor.accept("FOREIGN", "KEY")) {
    const columns = namesIn(cursor.group());
    cursor.accept("REFERENCES");
    readReference(cursor, table, { name, columns }, catalog);
  } else if (cursor.accept("NOT", "NULL")) {
    const column = findColumn(table, cursor.next().value);
    if (has("NOT", "VALID")) leaveOut("older rows may break it");
    else if (column) column.notNull = true;
  } else if (cursor.sees("UNIQUE", "KEY", "INDEX")) {
    const unique = cursor.sees("UNIQUE");
    const quoted = readUntil(cursor, "(").find((token) => !isAny(token, "UNIQUE", "KEY", "INDEX"));
    const list = cursor.group();
    const terms = readTerms(list, catalog);
    if (has("NULLS", "NOT")) noteDistinctNulls(table, list, catalog);
    if (unique && terms.every(({ expression }) => expression.length === 1)) table.uniques.push(namesIn(list));
    else table.indexes.push({ name: name ?? quoted?.value ?? namesIn(list).join("_"), unique, terms });
  } else leaveOut("D1 has nothing like it");
}
