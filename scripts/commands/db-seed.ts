import { parseArguments } from "../cli/arguments.ts";
import { appRoot } from "../cli/tools.ts";
import { withLocalD1 } from "../local/d1.ts";
import { applyMigrations } from "../local/migrate.ts";
import { seed } from "../local/seed.ts";
import { readMigrations } from "../planner/files.ts";

export async function run(args: string[]): Promise<void> {
  parseArguments({ args }, "npm run db:seed");
  await withLocalD1(appRoot, async (local) => {
    for (const name of await applyMigrations(local.db, readMigrations(appRoot)))
      console.log(`Applied ${name}`);
    for (const file of await seed(local)) console.log(`Ran ${file}`);
  });
}
