import { quoteName } from "../../sql/names.ts";
import { type DumpedTable, findColumn } from "./catalog.ts";
import type { PlannedColumn, Planning } from "./plan-columns.ts";

// SQLite counts only in a table's own integer key, while the servers count in any column.

export function isCounter({ dumped, storage }: PlannedColumn): boolean {
  return dumped.sequence !== undefined && storage.type.endsWith("INT");
}

/** The last value that a column's counter gave out, if the dump says. */
export function lastValueOf({ dumped }: PlannedColumn, { catalog }: Planning): bigint {
  return catalog.sequences.get(dumped.sequence ?? "") ?? 0n;
}

/**
 * The counter that becomes a table's key. Partitioning forces other columns into a key, and some tables have a
 * counter but no key. The counter alone tells their rows apart.
 */
export function countedKey(
  table: DumpedTable,
  columns: PlannedColumn[],
  { staging }: Planning,
): PlannedColumn | undefined {
  const key = table.primaryKey.map((name) => findColumn(table, name));
  const counter = columns.find(
    (column) => isCounter(column) && (key.length === 0 || key.includes(column.dumped)),
  );
  return counter && (key.length === 1 || staging.isDistinct(table, counter.dumped)) ? counter : undefined;
}

/** A trigger that numbers new rows in a column other than the key. */
export function printCounterTrigger(name: string, table: string, column: string, last: bigint): string {
  const [rows, number] = [quoteName(table), quoteName(column)];
  return `CREATE TRIGGER ${quoteName(name)} AFTER INSERT ON ${rows} WHEN new.${number} IS NULL
BEGIN
  UPDATE ${rows} SET ${number} = (SELECT max(coalesce(max(${number}), 0), ${last}) + 1 FROM ${rows}) WHERE rowid = new.rowid;
END`;
}
