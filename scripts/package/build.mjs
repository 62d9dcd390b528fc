// Builds dist/: the package that an app depends on. It runs in a fresh clone, so it is plain JavaScript for Node 20.
import { existsSync, mkdtempSync, readFileSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import {
  fingerprintOf,
  isWithin,
  printJson,
  readFiles,
  textOf,
  writeFiles,
} from "../../cli/create/files.mjs";
import { ledgeRoot } from "../../cli/create/package.mjs";
import { compile } from "./compile.mjs";
import { appManifest, packageManifest } from "./manifests.mjs";
import { fitPage } from "./manual.mjs";

/** @import { Files } from "../../cli/create/files.mjs" */

const DIST = join(ledgeRoot, "dist");
/** Holds the fingerprint of the sources that dist/ was built from. */
const STAMP = ".sources";

const CODE = ["app/ledge", "cli"];
const TEMPLATES = "cli/create/template";
const EXAMPLES = "examples";
const LEFT_OUT = ["docs/panel.webp", "docs/performance.md"];
/** The files of this repository's own app that a new app starts with, beside those in `TEMPLATES`. */
const SHARED = {
  common: [
    ".dev.vars.example",
    "app/entry.server.ts",
    "app/root.tsx",
    "public",
    "react-router.config.ts",
    "scripts/run.mjs",
    "vite.config.ts",
    "workers",
    "wrangler.toml",
  ],
  blog: ["app/models", "app/routes", "app/routes.ts", "migrations"],
};
const SETTINGS = ["package.json", "package-lock.json", "tsconfig.json"];

/** Everything in the checkout that the package is built from or by. */
export const SOURCES = [
  ...CODE,
  ...SETTINGS,
  ...Object.values(SHARED).flat(),
  EXAMPLES,
  "LICENSE",
  "docs",
  "scripts/create",
  "scripts/package",
];

/**
 * @param {Files} sources
 * @returns {Promise<Files>}
 */
async function packageFiles(sources) {
  const manifest = JSON.parse(textOf(sources, "package.json"));
  const code = [...sources].filter(([path]) => isWithin(path, [...CODE, ...SETTINGS]));
  const files = await compile(new Map(code.filter(([path]) => !isWithin(path, [TEMPLATES]))));

  for (const [path, content] of sources) {
    if (isWithin(path, ["docs", "LICENSE"]) && !LEFT_OUT.includes(path)) files.set(path, content);
    if (isWithin(path, [TEMPLATES])) files.set(path.replace(TEMPLATES, "template"), content);
    if (isWithin(path, [EXAMPLES])) files.set(path.replace(EXAMPLES, "template"), content);
    for (const [variant, places] of Object.entries(SHARED))
      if (isWithin(path, places)) files.set(`template/${variant}/${path}`, content);
  }
  const app = appManifest(manifest);
  files.set("template/manifest.json", printJson(app));
  files.set("template/lockfile.json", textOf(sources, "package-lock.json"));

  const missingCommands = Object.keys(manifest.scripts).filter((command) => !app.scripts?.[command]);
  for (const path of files.keys())
    if (/^docs\/.*\.md$/.test(path)) files.set(path, fitPage(files, path, missingCommands));
  return files.set("package.json", printJson(packageManifest(manifest)));
}

/** @param {string} fingerprint */
function isBuiltFrom(fingerprint) {
  return existsSync(join(DIST, STAMP)) && readFileSync(join(DIST, STAMP), "utf8") === fingerprint;
}

/** Brings dist/ up to date with the checkout, and returns its path. */
export async function buildPackage() {
  const sources = readFiles(ledgeRoot, SOURCES);
  const fingerprint = fingerprintOf(sources);
  if (isBuiltFrom(fingerprint)) return DIST;

  const files = await packageFiles(sources);
  // Written beside dist/ and then renamed, so that a second build at the same time never sees half of it.
  const draft = mkdtempSync(`${DIST}-`);
  try {
    writeFiles(draft, files.set(STAMP, fingerprint));
    if (!isBuiltFrom(fingerprint)) {
      rmSync(DIST, { recursive: true, force: true });
      renameSync(draft, DIST);
    }
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
  return DIST;
}
