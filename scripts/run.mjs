// Runs before anything is installed, so it is plain JavaScript for Node 20 with no dependencies.
import { spawn, spawnSync } from "node:child_process";
import { existsSync, lstatSync, readFileSync } from "node:fs";
import { constants } from "node:os";
import { delimiter, dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

const root = dirname(dirname(fileURLToPath(import.meta.url)));
const modules = join(root, "node_modules");
const isWindows = process.platform === "win32";
const node = join(modules, "node", "bin", isWindows ? "node.exe" : "node");

/** @param {string} message */
function fail(message) {
  console.error(message);
  process.exit(1);
}

/** @param {string} lockfile */
function packagesIn(lockfile) {
  return existsSync(lockfile) ? JSON.parse(readFileSync(lockfile, "utf8")).packages : {};
}

/** Compares the lockfile with npm's own record of what it installed; file times change on every checkout. */
function isInstalled() {
  const installed = packagesIn(join(modules, ".package-lock.json"));
  const wanted = Object.entries(packagesIn(join(root, "package-lock.json"))).filter(([path]) => path !== "");
  return (
    existsSync(node) &&
    wanted.every(([path, { version, resolved, optional, devOptional }]) => {
      const found = installed[path];
      if (!found) return optional || devOptional;
      // Two builds of Ledge can have one version number, but not one file name.
      return found.version === version && (!resolved?.startsWith("file:") || found.resolved === resolved);
    })
  );
}

function install() {
  // A linked node_modules belongs to another folder, and `npm ci` would empty it.
  if (lstatSync(modules, { throwIfNoEntry: false })?.isSymbolicLink()) return;
  console.error("Installing dependencies, which can take a minute…");
  // On Node 20 npm warns of each package that needs a later one, though they all run on the `node` package.
  const { status } = spawnSync(
    "npm",
    ["ci", "--include=dev", "--no-audit", "--no-fund", "--loglevel=error"],
    {
      cwd: root,
      stdio: ["ignore", process.stderr, process.stderr],
      shell: isWindows,
    },
  );
  if (status !== 0) fail("`npm ci` failed, so the command was not run.");
}

if (!isInstalled()) install();
if (!existsSync(node)) fail("The `node` package has no binary. Allow its install script, then run `npm ci`.");

// An app has the commands in Ledge's package, and Ledge's own repository has their source.
const { dependencies } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
const main = dependencies?.ledge ? join(modules, "ledge", "cli", "main.js") : join(root, "cli", "main.ts");

const pathName = Object.keys(process.env).find((name) => name.toUpperCase() === "PATH") ?? "PATH";
const command = spawn(node, [main, ...process.argv.slice(2)], {
  cwd: root,
  // The channel carries nothing: its closing tells the command that this process was killed.
  stdio: ["inherit", "inherit", "inherit", "ipc"],
  env: {
    ...process.env,
    [pathName]: [join(modules, ".bin"), process.env[pathName]].join(delimiter),
    NODE_OPTIONS: `${process.env.NODE_OPTIONS ?? ""} --disable-warning=ExperimentalWarning`.trim(),
    INIT_CWD: process.env.INIT_CWD ?? process.cwd(),
    BETTER_AUTH_TELEMETRY: "0",
    CLOUDFLARE_CF_FETCH_ENABLED: "false",
    WRANGLER_HIDE_BANNER: "true",
    WRANGLER_SEND_METRICS: "false",
  },
});

for (const signal of /** @type {const} */ (["SIGINT", "SIGTERM", "SIGHUP"]))
  process.on(signal, () => command.kill(signal));
command.on("exit", (code, signal) => process.exit(signal ? 128 + constants.signals[signal] : code));

// npm passes a signal to the shell that it started, which may die without passing it on.
if (process.env.npm_lifecycle_event) {
  const parent = process.ppid;
  setInterval(() => process.ppid !== parent && command.kill("SIGTERM"), 500);
}
