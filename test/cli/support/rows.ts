import type { DatabaseSync } from "node:sqlite";
import { quoteName } from "../../../cli/sql/names.ts";

/** Every value of a table with its type and its exact bytes, after the rowid if there is one. */
export function exactRows(db: DatabaseSync, table: string): unknown[] {
  const columns = db.prepare("SELECT name FROM pragma_table_xinfo(?)").all(table);
  const hasRowid = !db.prepare("SELECT wr FROM pragma_table_list(?)").get(table)?.wr;
  const values = columns
    .map(({ name }) => quoteName(String(name)))
    .map((name) => `typeof(${name}), iif(typeof(${name}) = 'text', hex(${name}), ${name})`);
  const list = [...(hasRowid ? ["_rowid_"] : []), ...values].join(", ");
  const query = `SELECT ${list} FROM ${quoteName(table)} ${hasRowid ? "ORDER BY 1" : ""}`;
  return db.prepare(query, { readBigInts: true, returnArrays: true }).all();
}
