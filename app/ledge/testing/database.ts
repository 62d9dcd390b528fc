import { applyD1Migrations } from "cloudflare:test";
import { env } from "cloudflare:workers";

/** Applies the app's migrations to the test's database. A setup file calls it. */
export function applyMigrations(): Promise<void> {
  return applyD1Migrations(env.DB, env.MIGRATIONS);
}

/** Runs one statement on the test's database, with no rules and no change log, and returns its rows. */
export async function sql<Row = Record<string, unknown>>(text: string, ...params: unknown[]): Promise<Row[]> {
  const { results } = await env.DB.prepare(text)
    .bind(...params)
    .all<Row>();
  return results;
}

/** How many change rows and effects exist, to show that a refused request left none. */
export async function traces(): Promise<{ changes: number; effects: number } | undefined> {
  const [counts] = await sql<{ changes: number; effects: number }>(
    "select (select count(*) from ledge_changes) as changes, (select count(*) from ledge_outbox) as effects",
  );
  return counts;
}
