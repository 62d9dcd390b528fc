import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, rmSync, statSync } from "node:fs";
import { basename, join, relative, resolve } from "node:path";
import { composeApp, EXAMPLES } from "./app-files.mjs";
import { Refusal } from "./errors.mjs";
import { printJson, writeFiles } from "./files.mjs";
import { appLockfile } from "./lockfile.mjs";
import { requireUsableName } from "./names.mjs";
import { lockfileOf, pack } from "./package.mjs";
import { INSTALL, succeeds } from "./programs.mjs";

/** @import { Package } from "./package.mjs" */

/** @param {string} root */
function requireEmpty(root) {
  const stats = statSync(root, { throwIfNoEntry: false });
  if (!stats) return;
  if (!stats.isDirectory()) throw new Refusal(`${root} is a file. Name a new or an empty folder.`);
  if (readdirSync(root).length > 0) throw new Refusal(`${root} is not empty. Name a new or an empty folder.`);
}

/** @param {string} path */
function requireFile(path) {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (stats?.isFile()) return;
  if (stats && existsSync(join(path, "toc.dat"))) {
    throw new Refusal(
      `${path} is in pg_dump's directory format. Convert it with \`pg_restore --file=dump.sql FOLDER\`, and give --from dump.sql.`,
    );
  }
  throw new Refusal(
    `--from takes a SQLite file or a SQL dump, and ${path} ${stats ? "is not a file" : "does not exist"}.`,
  );
}

/**
 * @param {string} root
 * @param {string} database
 */
async function adopt(root, database) {
  console.log("Installing dependencies, which can take a minute…");
  if (!(await succeeds("npm", INSTALL, root))) throw new Refusal("`npm ci` failed, so no app was made.");
  console.log(`Adopting ${basename(database)}…`);
  if (!(await succeeds("node", ["scripts/run.mjs", "adopt", database], root)))
    throw new Refusal("The database was not adopted, so no app was made.");
}

/**
 * Starts a git repository, unless the app is already inside one. An app works without git.
 * @param {string} root
 */
function startRepository(root) {
  /** @param {string[]} args */
  const git = (...args) => spawnSync("git", args, { cwd: root, stdio: "ignore" }).status === 0;
  if (git("rev-parse", "--is-inside-work-tree")) return;
  console.log(git("init") ? "Started a git repository." : "`git init` failed, so the app has no repository.");
}

/**
 * Makes an app in `folder`, or leaves nothing there.
 * @param {string} folder
 * @param {{ blank?: boolean, example?: string, from?: string, name?: string }} options
 * @param {() => Promise<Package>} openPackage
 */
export async function createApp(folder, options, openPackage) {
  const { blank, example, from, name = basename(resolve(folder)) } = options;
  const root = resolve(folder);
  const database = from === undefined ? undefined : resolve(from);
  if (blank && database)
    throw new Refusal("Give --blank or --from, not both. --from already leaves the blog out.");
  if (example !== undefined && (blank || database))
    throw new Refusal("--example cannot be combined with --blank or --from.");
  if (example !== undefined && !EXAMPLES.includes(example))
    throw new Refusal(`There is no example "${example}". Choose one of: ${EXAMPLES.join(", ")}.`);
  requireEmpty(root);
  requireUsableName(name);
  if (database) requireFile(database);

  const ledge = await openPackage();
  const { files, manifest } = composeApp(ledge, name, blank || database ? "blank" : (example ?? "blog"));
  console.log(`Packing Ledge ${ledge.manifest.version}…`);
  const bytes = await pack(ledge);
  files.set(ledge.tarball, bytes);
  files.set("package-lock.json", printJson(appLockfile(lockfileOf(ledge, bytes), manifest)));

  console.log(`Writing ${files.size} files…`);
  const firstMade = mkdirSync(root, { recursive: true });
  try {
    writeFiles(root, files);
    if (database) await adopt(root, database);
  } catch (error) {
    const made = firstMade ? [firstMade] : readdirSync(root).map((entry) => join(root, entry));
    for (const path of made) rmSync(path, { recursive: true, force: true, maxRetries: 3 });
    throw error;
  }
  startRepository(root);

  const way = relative(process.cwd(), root);
  const steps = [...(way ? [`cd ${/^[\w./\\-]+$/.test(way) ? way : `"${way}"`}`] : []), "npm start"];
  console.log(`Made ${name} in ${root}. To run it:\n\n  ${steps.join("\n  ")}\n`);
}
