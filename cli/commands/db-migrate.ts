import { parseArguments } from "../arguments.ts";
import { appRoot } from "../tools.ts";
import { withLocalD1 } from "../local/d1.ts";
import { migrateLocal } from "../local/migrate.ts";

export async function run(args: string[]): Promise<void> {
  parseArguments({ args }, "npm run db:migrate");
  const applied = await withLocalD1(appRoot, migrateLocal);
  for (const name of applied) console.log(`Applied ${name}`);
  if (applied.length === 0) console.log("The local database is up to date.");
}
