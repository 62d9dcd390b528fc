import { runTool } from "../tools.ts";
import { attendServer, prepareLocalApp } from "../local/serve.ts";

export async function run(args: string[]): Promise<void> {
  // First, because the build takes a copy of .dev.vars for the preview.
  const origin = await prepareLocalApp();
  await runTool("react-router", ["build"]);
  void attendServer(origin, { hasMailbox: false });
  await runTool("vite", ["preview", ...args]);
}
