import { runTool } from "../tools.ts";
import { attendServer, prepareLocalApp } from "../local/serve.ts";

export async function run(args: string[]): Promise<void> {
  const origin = await prepareLocalApp();
  void attendServer(origin, { hasMailbox: true });
  // Without this condition React Router starts itself a second time to set it.
  await runTool("react-router", ["dev", ...args], ["--conditions=development"]);
}
