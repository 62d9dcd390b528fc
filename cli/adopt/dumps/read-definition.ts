import { Cursor } from "../../sql/cursor.ts";
import { isAny, splitAtCommas, type Token } from "../../sql/tokens.ts";
import type { Catalog } from "./catalog.ts";
import { excerpt } from "./lexer.ts";
import { readColumn, readStart } from "./read-column.ts";
import { readName, readUntil, sequenceIn } from "./read-names.ts";
import { alterTable, createIndex, createTable, emptyTable } from "./read-table.ts";
import { plainType } from "./read-type.ts";

/** Objects that are written in the server's own SQL, or run in it. */
const PROGRAMS = "VIEW TRIGGER FUNCTION PROCEDURE AGGREGATE RULE POLICY EVENT EXTENSION".split(" ");
const CREATED = [...PROGRAMS, ..."TABLE INDEX TYPE DOMAIN SEQUENCE SCHEMA DATABASE ROLE USER".split(" ")];
/** Statements that declare nothing, and change no row. */
const INERT = "LOCK UNLOCK BEGIN START COMMIT END ANALYZE VACUUM FLUSH REFRESH RESET CHANGE".split(" ");
const GRANTS = "roles and privileges: give access with the models' grants";

function createType(cursor: Cursor, catalog: Catalog): void {
  const { key, name } = readName(cursor, catalog);
  const isEnum = cursor.accept("AS", "ENUM");
  const values = isEnum
    ? cursor
        .group()
        .filter(({ kind }) => kind === "string")
        .map(({ value }) => value)
    : undefined;
  catalog.types.set(
    key,
    plainType({ family: isEnum ? "enum" : "other", name: isEnum ? "enum" : `type ${name}`, values }),
  );
}

function createDomain(cursor: Cursor, catalog: Catalog): void {
  const holder = emptyTable(readName(cursor, catalog));
  cursor.accept("AS");
  const column = readColumn("VALUE", cursor, holder, catalog);
  catalog.types.set(holder.key, { column, checks: holder.checks });
}

function create(cursor: Cursor, catalog: Catalog): boolean {
  const before = readUntil(cursor, ...CREATED);
  const has = (word: string): boolean => before.some((token) => isAny(token, word));
  if (cursor.done || has("FOR")) return false;
  const kind = cursor.next().text.toUpperCase();
  if (kind === "TABLE" && has("FOREIGN"))
    catalog.notTaken.add(`table ${readName(cursor, catalog).name}: its rows are on another server`);
  else if (kind === "TABLE") createTable(cursor, catalog);
  else if (kind === "INDEX" && (has("FULLTEXT") || has("SPATIAL"))) return false;
  else if (kind === "INDEX") createIndex(cursor, has("UNIQUE"), catalog);
  else if (kind === "TYPE") createType(cursor, catalog);
  else if (kind === "DOMAIN") createDomain(cursor, catalog);
  else if (kind === "SEQUENCE") readStart(cursor, readName(cursor, catalog).key, catalog);
  else if (kind === "ROLE" || kind === "USER") catalog.notTaken.add(GRANTS);
  else if (PROGRAMS.includes(kind)) {
    if (kind === "EVENT") cursor.accept("TRIGGER");
    const { key, name } = readName(cursor, catalog);
    // A table of that name only stood in for the view while the dump was loaded.
    if (kind === "VIEW") catalog.tables.delete(key);
    if (name !== "plpgsql")
      catalog.notTaken.add(`${kind.toLowerCase()} ${name}: it needs ${catalog.dialect}`);
  }
  return true;
}

/** pg_dump calls functions to set counters, settings and statistics, and to fill large objects. */
function call(cursor: Cursor, catalog: Catalog): boolean {
  const name = readUntil(cursor, "(").at(-1)?.value.toLowerCase() ?? "";
  if (name === "setval") {
    const [sequence = [], value = [], [isUsed] = []] = splitAtCommas(cursor.group());
    const last = BigInt(value.map(({ text }) => text).join(""));
    const isNext = /^(false|0)$/i.test(isUsed?.value ?? "");
    catalog.sequences.set(sequenceIn(sequence, catalog), isNext ? last - 1n : last);
  } else if (/^lo(_|write)/.test(name))
    catalog.notTaken.add("large objects: their columns keep only the objects' numbers");
  else return /^(set_config|pg_restore_\w+_stats)$/.test(name);
  return true;
}

function drop(cursor: Cursor, catalog: Catalog): void {
  if (!cursor.accept("TABLE")) return;
  for (const name of splitAtCommas(cursor.rest()))
    catalog.tables.delete(readName(new Cursor(name), catalog).key);
}

function isUnderstood(tokens: Token[], catalog: Catalog): boolean {
  const cursor = new Cursor(tokens);
  if (cursor.accept("CREATE")) return create(cursor, catalog);
  if (cursor.accept("SELECT") || cursor.accept("DO")) return call(cursor, catalog);
  if (cursor.accept("ALTER", "TABLE")) alterTable(cursor, catalog);
  else if (cursor.accept("DROP")) drop(cursor, catalog);
  else if (cursor.accept("USE")) catalog.schema = cursor.next().value;
  else if (
    cursor.sees("GRANT", "REVOKE") ||
    cursor.accept("ALTER", "DEFAULT") ||
    cursor.accept("ALTER", "ROLE")
  )
    catalog.notTaken.add(GRANTS);
  else if (cursor.accept("COMMENT", "ON")) {
    if (cursor.sees("TABLE", "COLUMN")) catalog.notTaken.add("comments on tables and columns");
  } else if (cursor.accept("ALTER"))
    return cursor.sees("DATABASE", "INDEX") || tokens.some((token) => isAny(token, "OWNER", "OWNED"));
  else return cursor.done || cursor.sees(...INERT);
  return true;
}

/** Adds what a statement declares to the catalog. No statement is ever run. */
export function readDefinition(tokens: Token[], line: number, catalog: Catalog): void {
  if (isUnderstood(tokens, catalog)) return;
  // Strings are left out of the report, since they may be passwords.
  const firstString = tokens.findIndex(({ kind }) => kind === "string");
  const shown = firstString < 0 ? excerpt(tokens) : `${excerpt(tokens.slice(0, firstString))} …`;
  catalog.notTaken.add(`line ${line}, ${shown}: such a statement is not run`);
}
