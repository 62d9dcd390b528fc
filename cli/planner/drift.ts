import { readSchema } from "../sql/read.ts";
import { compare, summarize } from "./compare.ts";
import { describeModels } from "./describe-models.ts";
import { findFaults } from "./faults.ts";
import { readMigrations } from "./files.ts";
import { KIT_TABLES, loadModels, OWNER_MODELS } from "./load-models.ts";
import { replay } from "./replay.ts";

/** What an app's migrations lack to match its Drizzle tables, the kit's included. Empty when they agree. */
export async function findDrift(root: string): Promise<string[]> {
  const wanted = describeModels(await loadModels(root, [OWNER_MODELS], KIT_TABLES));
  const { db, isFromModel } = replay(readMigrations(root));
  return [...summarize(compare(readSchema(db), wanted, isFromModel)), ...findFaults(db, wanted)];
}
