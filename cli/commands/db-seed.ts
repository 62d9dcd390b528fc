import { parseArguments } from "../arguments.ts";
import { appRoot } from "../tools.ts";
import { withLocalD1 } from "../local/d1.ts";
import { migrateLocal } from "../local/migrate.ts";
import { seed } from "../local/seed.ts";

export async function run(args: string[]): Promise<void> {
  parseArguments({ args }, "npm run db:seed");
  await withLocalD1(appRoot, async (local) => {
    for (const name of await migrateLocal(local)) console.log(`Applied ${name}`);
    for (const file of await seed(local)) console.log(`Ran ${file}`);
  });
}
