import type { DatabaseSync } from "node:sqlite";
import { quoteName } from "../sql/names.ts";
import { keyColumns, type Table } from "../sql/schema.ts";

/** Faults in the rows that SQLite put up with. The rows are kept, so that they can be mended in the panel. */
export function findRowFaults(db: DatabaseSync, table: Table): string[] {
  const orphans = db
    .prepare("SELECT parent, count(*) AS count FROM pragma_foreign_key_check(?) GROUP BY parent")
    .all(table.name)
    .map(
      ({ parent, count }) =>
        `${table.name} has rows that refer to a missing row of ${String(parent)} (${Number(count)}). ` +
        "Mend them before a migration changes either table",
    );
  const lacksKey =
    keyColumns(table)
      .map((column) => `${quoteName(column)} IS NULL`)
      .join(" OR ") || "0";
  const keyless = Number(
    db.prepare(`SELECT count(*) AS count FROM ${quoteName(table.name)} WHERE ${lacksKey}`).get()?.count,
  );
  return keyless > 0 ? [...orphans, `${table.name} has rows with NULL in their key (${keyless})`] : orphans;
}
