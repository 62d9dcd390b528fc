import { DatabaseSync } from "node:sqlite";
import { CommandError } from "../../errors.ts";
import { withLocalD1 } from "../../local/d1.ts";
import { findDatabaseFile } from "../../local/database-file.ts";
import { findNamed, namesOf, quoteName } from "../../sql/names.ts";
import { storedColumns, type Table } from "../../sql/schema.ts";
import type { Step } from "../history.ts";
import { adoptedTables } from "./adopted-tables.ts";

const BUSY_TIMEOUT_MS = 10_000;
/** A deployed D1 enforces this, and a local one does not. */
const MAX_ROW_BYTES = 2_000_000;

/** The adopted tables, and the file of the local database that has their rows. */
export interface LocalRows {
  file: string;
  tables: Table[];
}

/** Opens the local database as it is at this moment. The dev server may go on writing. */
export function openSnapshot(file: string): DatabaseSync {
  const db = new DatabaseSync(file, { timeout: BUSY_TIMEOUT_MS });
  db.exec("PRAGMA query_only = on; BEGIN");
  return db;
}

/** Finds the rows to send, and refuses those that a deployed database would. */
export async function findLocalRows(root: string, steps: Step[]): Promise<LocalRows> {
  const tables = adoptedTables(steps);
  if (tables.length === 0) throw new CommandError("--send-rows sends adopted tables, and this app has none.");
  const file = await withLocalD1(root, findDatabaseFile);
  using db = openSnapshot(file);
  requireMigrated(db, namesOf(steps.map(({ migration }) => migration)));
  const faults = tables.flatMap((table) => faultsOf(db, table, tables));
  if (faults.length > 0)
    throw new CommandError(["Some local rows cannot be sent:", ...faults].join("\n    "));
  return { file, tables };
}

function requireMigrated(db: DatabaseSync, migrations: string[]): void {
  const hasRecord = db.prepare("SELECT 1 FROM sqlite_schema WHERE name = 'd1_migrations'").get();
  const applied = hasRecord ? db.prepare("SELECT name FROM d1_migrations").all() : [];
  const pending = migrations.filter((migration) => !applied.some(({ name }) => name === migration));
  if (pending.length > 0) {
    throw new CommandError(
      `The rows come from the local database, which lacks ${pending.join(", ")}. Run \`npm run db:migrate\`.`,
    );
  }
}

function faultsOf(db: DatabaseSync, table: Table, adopted: Table[]): string[] {
  const countWhere = (condition: string): number =>
    Number(
      db.prepare(`SELECT count(*) AS count FROM ${quoteName(table.name)} WHERE ${condition}`).get()?.count,
    );
  const orphans = db
    .prepare("SELECT parent, count(*) AS count FROM pragma_foreign_key_check(?) GROUP BY parent")
    .all(table.name)
    .map(({ parent, count }) => ({
      count: Number(count),
      fault: `refer to a missing row of ${String(parent)}`,
    }));
  const outward = table.foreignKeys
    .filter((key) => !findNamed(adopted, key.table))
    .map((key) => ({
      count: countWhere(key.columns.map((column) => `${quoteName(column)} IS NOT NULL`).join(" AND ")),
      fault: `refer to ${key.table}, whose local rows are never sent`,
    }));
  const size = storedColumns(table).map((column) => `coalesce(octet_length(${quoteName(column)}), 0)`);
  const oversized = {
    count: countWhere(`${size.join(" + ")} > ${MAX_ROW_BYTES}`),
    fault: "are over D1's 2 MB",
  };
  return [...orphans, ...outward, oversized]
    .filter(({ count }) => count > 0)
    .map(({ count, fault }) => `${table.name} has rows that ${fault} (${count})`);
}
