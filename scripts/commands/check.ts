import { join } from "node:path";
import { run as checkApp } from "../../cli/commands/check.ts";
import { appRoot, runNode } from "../../cli/tools.ts";

/** What every app checks, and then the samples in the manual. */
export async function run(): Promise<void> {
  await checkApp();
  await runNode("tsc", [join(appRoot, "scripts", "manual", "check.ts")]);
}
