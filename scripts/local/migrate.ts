import { unstable_splitSqlQuery as splitSql } from "wrangler";
import { CommandError, messageOf } from "../cli/errors.ts";
import type { Migration } from "../planner/files.ts";
import { type D1Database, runBatch } from "./d1.ts";

// The table of `wrangler d1 migrations apply`, so that either command can follow the other.
const CREATE_RECORD = `CREATE TABLE IF NOT EXISTS d1_migrations (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  name TEXT UNIQUE,
  applied_at TIMESTAMP DEFAULT CURRENT_TIMESTAMP NOT NULL
)`;

/** The statement that marks a migration as applied. */
export function recordApplied({ name }: Migration): string {
  return `INSERT INTO d1_migrations (name) VALUES ('${name.replaceAll("'", "''")}')`;
}

/** Applies the migrations that `db` has not had, each as one transaction, and returns their names. */
export async function applyMigrations(db: D1Database, migrations: Migration[]): Promise<string[]> {
  await runBatch(db, [CREATE_RECORD]);
  const { results } = await db.prepare("SELECT name FROM d1_migrations").all<{ name: string }>();
  const pending = migrations.filter(({ name }) => !results.some((applied) => applied.name === name));
  for (const migration of pending) {
    try {
      await runBatch(db, splitSql(`${migration.sql}\n;${recordApplied(migration)};`));
    } catch (error) {
      throw new CommandError(explainFailure(migration, messageOf(error)));
    }
  }
  return pending.map(({ name }) => name);
}

function explainFailure({ name }: Migration, cause: string): string {
  const advice = /constraint/i.test(cause)
    ? "\nSome rows do not fit the new schema. Mend them, or add an UPDATE at the top of the file, and try again."
    : "";
  return `migrations/${name} failed and changed nothing: ${cause}${advice}`;
}
