import type { DatabaseSync } from "node:sqlite";
import { CommandError, messageOf } from "../errors.ts";
import { quoteName, quoteNames } from "../sql/names.ts";
import { hiddenRowid, storedColumns, type Table } from "../sql/schema.ts";

/** Copies each table's rows, hidden rowids and AUTOINCREMENT counter, and returns how many rows it has. */
export function copyRows(source: DatabaseSync, target: DatabaseSync, tables: Table[]): Map<string, number> {
  const counts = new Map<string, number>();
  for (const table of tables) {
    try {
      counts.set(table.name, copyTable(source, target, table));
    } catch (error) {
      throw new CommandError(`the rows of ${table.name} do not load: ${messageOf(error)}`);
    }
    if (table.primaryKey?.autoIncrement) copyCounter(source, target, table.name);
  }
  return counts;
}

function copyTable(source: DatabaseSync, target: DatabaseSync, table: Table): number {
  const name = quoteName(table.name);
  const columns = [hiddenRowid(table) ?? [], storedColumns(table)].flat();
  // Text travels as its bytes, since a JavaScript string would not keep those that are not valid UTF-8.
  const asBytes = source.prepare("PRAGMA encoding").get()?.encoding === "UTF-8";
  const reads = columns.map(quoteName).map((column) => {
    const isText = `typeof(${column}) = 'text'`;
    return `${isText}, ${asBytes ? `iif(${isText}, CAST(${column} AS BLOB), ${column})` : `coalesce(${column}, NULL)`}`;
  });
  const writes = columns.map(
    (_, index) => `iif(?${2 * index + 1}, CAST(?${2 * index + 2} AS TEXT), ?${2 * index + 2})`,
  );
  const select = source.prepare(`SELECT ${reads.join(", ")} FROM ${name}`, {
    readBigInts: true,
    returnArrays: true,
  });
  const insert = target.prepare(
    `INSERT OR ABORT INTO ${name} (${quoteNames(columns)}) VALUES (${writes.join(", ")})`,
  );
  let count = 0;
  for (const row of select.iterate()) {
    insert.run(...Object.values(row));
    count++;
  }
  return count;
}

function copyCounter(source: DatabaseSync, target: DatabaseSync, table: string): void {
  const query = "SELECT max(seq) AS seq FROM sqlite_sequence WHERE name = ?";
  const seq = source.prepare(query, { readBigInts: true }).get(table)?.seq;
  if (seq === undefined || seq === null) return;
  target.prepare("DELETE FROM sqlite_sequence WHERE name = ?").run(table);
  target.prepare("INSERT INTO sqlite_sequence (name, seq) VALUES (?, ?)").run(table, seq);
}
