import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { appendFileSync, cpSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { appRoot } from "../../../cli/tools.ts";
import { freePort } from "../../../scripts/trial/host.ts";

const COPIED = `app cli migrations public scripts workers package.json package-lock.json tsconfig.json
  react-router.config.ts vite.config.ts wrangler.toml .oxfmtrc.json`.split(/\s+/);

/** Vitest's own NODE_ENV would make the build a development one. */
const { NODE_ENV: _test, ...env } = process.env;

/** Copies this repository's app to `root`. */
export function copyKit(root: string) {
  for (const path of COPIED) cpSync(join(appRoot, path), join(root, path), { recursive: true });
  symlinkSync(join(appRoot, "node_modules"), join(root, "node_modules"), "junction");
}

/** The same, with the tests' own models and pages laid over it. */
export function copyApp(root: string) {
  copyKit(root);
  cpSync(join(appRoot, "test/support/browser/app"), join(root, "app"), { recursive: true });
  const routes = join(root, "app/routes.ts");
  const withLab = readFileSync(routes, "utf8")
    .replace(
      "export default [",
      'import { labPages, labRoutes } from "./routes/lab/routes.ts";\n$&...labRoutes,',
    )
    .replace("ledgeRoutes()", "ledgeRoutes({ pages: labPages })");
  writeFileSync(routes, withLab);
}

/** Runs one of the app's commands, as `npm run` does. */
export async function runCommand(root: string, ...args: string[]) {
  await promisify(execFile)(process.execPath, ["scripts/run.mjs", ...args], { cwd: root, env });
}

/** Serves the production build, and keeps what it prints in the file `terminal`. */
export async function startPreview(root: string, terminal: string) {
  const port = await freePort();
  const server = spawn(process.execPath, ["scripts/run.mjs", "preview"], {
    cwd: root,
    env: { ...env, PORT: String(port), NO_COLOR: "1" },
    stdio: ["ignore", "pipe", "pipe"],
  });
  const closed = once(server, "close");
  await new Promise<void>((resolve, reject) => {
    let printed = "";
    for (const stream of [server.stdout, server.stderr]) {
      stream.setEncoding("utf8").on("data", (text: string) => {
        appendFileSync(terminal, text);
        printed += text;
        if (printed.includes("Ledge is running at")) resolve();
      });
    }
    server.once("close", () => reject(new Error(`The preview stopped:\n${printed}`)));
  });
  async function stop() {
    server.kill();
    await closed;
  }
  return { origin: `http://localhost:${port}`, stop };
}
