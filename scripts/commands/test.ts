import { runTool } from "../cli/tools.ts";

const PROJECTS = ["unit", "scripts", "kit", "app"];

export async function run(args: string[]): Promise<void> {
  await runTool("react-router", ["build"]);
  await runTool("vitest", ["run", ...PROJECTS.flatMap((project) => ["--project", project]), ...args]);
}
