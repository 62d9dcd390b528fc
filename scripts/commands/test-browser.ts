import { runTool } from "../../cli/tools.ts";

export async function run(args: string[]): Promise<void> {
  await runTool("vitest", ["run", "--project", "browser", ...args]);
}
