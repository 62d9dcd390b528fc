import { parseArguments } from "../cli/arguments.ts";
import { appRoot } from "../cli/tools.ts";
import { withLocalD1 } from "../local/d1.ts";
import { applyMigrations } from "../local/migrate.ts";
import { readMigrations } from "../planner/files.ts";

export async function run(args: string[]): Promise<void> {
  parseArguments({ args }, "npm run db:migrate");
  const applied = await withLocalD1(appRoot, ({ db }) => applyMigrations(db, readMigrations(appRoot)));
  for (const name of applied) console.log(`Applied ${name}`);
  if (applied.length === 0) console.log("The local database is up to date.");
}
