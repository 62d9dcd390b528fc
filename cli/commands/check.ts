import { runTool } from "../tools.ts";

export async function run(): Promise<void> {
  await runTool("oxfmt", ["--check"]);
  await runTool("oxlint", ["--type-aware", "--deny-warnings"]);
  await runTool("tsc", []);
}
