import type { DatabaseSync } from "node:sqlite";
import { withLocalD1 } from "../local/d1.ts";
import { findDatabaseFile, writeDatabaseFile } from "../local/database-file.ts";
import { recordApplied } from "../local/migrate.ts";
import { type Migration, nextMigration, readMigrations, writeMigration } from "../planner/files.ts";
import { loadSchema } from "../planner/load-models.ts";
import { planMigration } from "../planner/plan.ts";
import { quoteName } from "../sql/names.ts";
import { keyColumns, type Table } from "../sql/schema.ts";

/** Below this, reading a whole table is quick enough, and the indexes would only slow its writes. */
const LARGE_TABLE_ROWS = 20_000;

/** Whether a table should have `listIndexes`, and can. */
export function isLarge(source: DatabaseSync, table: Table): boolean {
  if (table.withoutRowid || keyColumns(table).length === 0) return false;
  const beyond = `SELECT 1 FROM ${quoteName(table.name)} LIMIT 1 OFFSET ${LARGE_TABLE_ROWS - 1}`;
  return source.prepare(beyond).get() !== undefined;
}

/** Writes and applies the migration that `db:generate` would write for the `listIndexes` of the models in `folder`. */
export async function addListIndexes(root: string, folder: string, adoption: Migration): Promise<void> {
  const { models, searchIndexes } = await loadSchema(root, [`app/models/${folder}/*.ts`]);
  const { sql } = planMigration([adoption], models, { searchIndexes });
  const migration = nextMigration(readMigrations(root), `index ${folder}`, sql);
  writeDatabaseFile(await withLocalD1(root, findDatabaseFile), (db) => {
    db.exec(`${sql}\n${recordApplied(migration)}`);
    writeMigration(root, migration);
  });
}
