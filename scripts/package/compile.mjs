import { existsSync, mkdtempSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Refusal } from "../../cli/create/errors.mjs";
import { printJson, readFiles, textOf, writeFiles } from "../../cli/create/files.mjs";
import { appLockfile } from "../../cli/create/lockfile.mjs";
import { ledgeRoot } from "../../cli/create/package.mjs";
import { INSTALL, succeeds } from "../../cli/create/programs.mjs";
import { expandGlobs } from "./expand-globs.mjs";
import { compilerManifest } from "./manifests.mjs";

/** @import { Files } from "../../cli/create/files.mjs" */

const TSC = "node_modules/typescript/bin/tsc";
const TSCONFIG = {
  extends: "./tsconfig.json",
  include: ["app", "cli"],
  compilerOptions: {
    noEmit: false,
    // `npm run check` checks the types.
    noCheck: true,
    rootDir: ".",
    outDir: "compiled",
    declaration: true,
    // Inferred types name their packages, and not the place that a linked node_modules leads to.
    preserveSymlinks: true,
    sourceMap: true,
    inlineSources: true,
    newLine: "lf",
    rewriteRelativeImportExtensions: true,
  },
};
/** The compiler leaves out declaration files that were written by hand, and every reference to them. */
const AMBIENT_TYPES = "app/ledge/worker/cloudflare.d.ts";
const WORKER_TYPES = "app/ledge/entries/worker.server.d.ts";

/**
 * Gives `folder` the compiler and the types of the kit's dependencies: the checkout's, if it has installed them.
 * @param {string} folder
 * @param {Files} sources
 */
async function provideCompiler(folder, sources) {
  if (existsSync(join(ledgeRoot, TSC))) {
    symlinkSync(join(ledgeRoot, "node_modules"), join(folder, "node_modules"), "junction");
    return;
  }
  console.error("Fetching the compiler…");
  const manifest = compilerManifest(JSON.parse(textOf(sources, "package.json")));
  const lockfile = appLockfile(JSON.parse(textOf(sources, "package-lock.json")), manifest);
  writeFiles(
    folder,
    new Map([
      ["package.json", printJson(manifest)],
      ["package-lock.json", printJson(lockfile)],
    ]),
  );
  if (!(await succeeds("npm", [...INSTALL, "--ignore-scripts"], folder, { output: "stderr" })))
    throw new Refusal("`npm ci` failed, so Ledge could not be compiled.");
}

/**
 * Compiles file by file, to JavaScript with types and source maps. Folders and names stay as they are, because
 * React Router knows a server module by its name, and the Vite plugin knows a feature by its folder.
 * @param {Files} sources The code, with package.json, its lockfile and tsconfig.json.
 * @returns {Promise<Files>}
 */
export async function compile(sources) {
  const folder = mkdtempSync(join(tmpdir(), "ledge-compile-"));
  try {
    writeFiles(folder, new Map([...sources, ["tsconfig.package.json", printJson(TSCONFIG)]]));
    await provideCompiler(folder, sources);
    console.error("Compiling Ledge…");
    if (!(await succeeds("node", [TSC, "--project", "tsconfig.package.json"], folder, { output: "stderr" })))
      throw new Refusal("Ledge could not be compiled.");

    const files = readFiles(join(folder, "compiled"), ["app", "cli"]);
    for (const path of files.keys())
      if (path.endsWith(".js")) files.set(path, expandGlobs(path, textOf(files, path), [...sources.keys()]));
    for (const [path, content] of sources)
      if (path.includes("/") && !/\.(tsx?|mjs)$/.test(path)) files.set(path, content);
    files.set(AMBIENT_TYPES, textOf(sources, AMBIENT_TYPES));
    const reference = '/// <reference path="../worker/cloudflare.d.ts" />';
    return files.set(WORKER_TYPES, `${reference}\n${textOf(files, WORKER_TYPES)}`);
  } finally {
    rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  }
}
