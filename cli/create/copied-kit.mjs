// Ledge 0.1 copied the kit and its commands into the app. This is what it takes to remove those copies.
import { readdirSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { Refusal } from "./errors.mjs";
import { isWithin, listFiles } from "./files.mjs";
import { hashOf, hashOnDisk } from "./record.mjs";

/** @import { Files } from "./files.mjs" */
/** @import { Package } from "./package.mjs" */
/** @import { KitRecord } from "./record.mjs" */

const KIT_FOLDER = "app/ledge";
const GENERATED = /^(\..*|node_modules|build|dist)$/;
const SPECIFIER = /\b(?:from|import|require)\s*\(?\s*["']([^"'\n]+)["']/g;
const VITE_CONFIG = "vite.config.ts";
const TEST_HELPERS = ["test/support/client.ts", "test/support/mailbox.ts"];

/**
 * What each file of the owner's imports. A file that is still as Ledge gave it does not count.
 * @param {string} root
 * @param {KitRecord} before
 * @param {Files} rewritten Files to read in place of those on disk.
 * @returns {{ path: string, specifier: string }[]}
 */
function ownersImports(root, { kit = {}, defaults }, rewritten) {
  return readdirSync(root)
    .filter((name) => !GENERATED.test(name))
    .flatMap((name) => listFiles(root, name))
    .filter((path) => /\.([cm]?[jt]sx?|css)$/.test(path))
    .filter((path) => !(path in kit) && hashOnDisk(root, path) !== defaults[path])
    .flatMap((path) => {
      const code = String(rewritten.get(path) ?? readFileSync(join(root, path)));
      return [...code.matchAll(SPECIFIER)].map(([, specifier = ""]) => ({ path, specifier }));
    });
}

/**
 * The owner's vite.config.ts with Ledge's plugin in place of the settings that 0.1 put there, if they edited it.
 * @param {string} root
 * @param {KitRecord} before
 * @param {KitRecord} after
 * @returns {Files}
 */
function rewriteViteConfig(root, before, after) {
  const hash = hashOnDisk(root, VITE_CONFIG);
  if (!hash || hash === before.defaults[VITE_CONFIG] || hash === after.defaults[VITE_CONFIG])
    return new Map();
  const own = readFileSync(join(root, VITE_CONFIG), "utf8");
  if (own.includes("#ledge/vite")) return new Map();
  const code = own
    .replace(/^import \{ shellChunk \} from .*\r?\n/m, "")
    .replace(/^ *client: .*groups: \[shellChunk\][ }]*,\r?\n/m, "")
    .replace(/^import .* from ["']vite["'].*(\r?\n)/m, '$&import { ledge } from "#ledge/vite";$1')
    .replace(/^ {2}plugins: \[(\s*)/m, (start, space) => `${start}ledge(),${space || " "}`);
  if (code.includes("shellChunk") || !code.includes("#ledge/vite") || !code.includes("ledge(),")) {
    throw new Refusal(
      `${VITE_CONFIG} needs a change that Ledge could not make, so nothing was changed. Import { ledge } from ` +
        '"#ledge/vite", put ledge() first in its plugins, remove shellChunk, and try again.',
    );
  }
  return new Map([[VITE_CONFIG, code]]);
}

/**
 * Modules that forward to the package, in place of the commands' files that the owner's code imports.
 * @param {{ path: string, specifier: string }[]} imports
 * @param {string[]} removed
 * @param {Package} ledge
 * @returns {Files}
 */
function forwardImports(imports, removed, ledge) {
  const forwarders = new Map();
  const broken = [];
  for (const { path, specifier } of imports.filter((each) => each.specifier.startsWith("."))) {
    const named = posix.join(posix.dirname(path), specifier);
    const target = ["", ".ts", ".tsx", "/index.ts"]
      .map((end) => named + end)
      .find((to) => removed.includes(to));
    if (!target) continue;
    const module = target.replace(/^scripts\/(?:cli\/)?(.*)\.ts$/, "cli/$1");
    if (ledge.files.has(`${module}.js`)) forwarders.set(target, `export * from "ledge/${module}";\n`);
    else broken.push(`  ${path} imports ${target}`);
  }
  if (broken.length === 0) return forwarders;
  throw new Refusal(
    `The kit moves into a package, where these imports would not find it:\n${broken.join("\n")}\n` +
      "Nothing was changed. Import the kit through its #ledge entries, and try again.",
  );
}

/**
 * Refuses if removing the copy would undo work of the owner's. They may keep files of their own in scripts/.
 * @param {string} root
 * @param {KitRecord} before
 * @param {Files} replacements
 * @param {boolean} isResumed Whether an earlier upgrade was interrupted, and may have removed some of the files.
 */
function refuseChangedKit(root, { kit = {}, version }, replacements, isResumed) {
  const paths = new Set([...Object.keys(kit), ...listFiles(root, KIT_FOLDER)]);
  const lines = [...paths].toSorted().flatMap((path) => {
    const [hash, replacement] = [hashOnDisk(root, path), replacements.get(path)];
    if (hash === kit[path] || (replacement && hash === hashOf(replacement))) return [];
    if (!hash) return isResumed ? [] : [`  deleted  ${path}`];
    return [path in kit ? `  changed  ${path}` : `  added    ${path}`];
  });
  if (lines.length === 0) return;
  throw new Refusal(
    `The kit is not as Ledge ${version} left it:\n${lines.join("\n")}\n` +
      "An upgrade would undo that, so nothing was changed. Move your work out of the kit, restore these files " +
      "from version control and try again.",
  );
}

/**
 * Checks that the app can do without its copy of the kit, and says what keeps the owner's code working then.
 * @param {string} root
 * @param {Package} ledge
 * @param {{ before: KitRecord, after: KitRecord, files: Files, isResumed: boolean }} upgrade `files` are a new app's.
 * @returns {{ written: Files, unimported: string[], notes: string[] }} `unimported` are packages that only the kit uses.
 */
export function planKitRemoval(root, ledge, { before, after, files, isResumed }) {
  const rewritten = rewriteViteConfig(root, before, after);
  const imports = ownersImports(root, before, rewritten);
  const removed = Object.keys(before.kit ?? {}).filter((path) => !files.has(path));
  const written = new Map([...rewritten, ...forwardImports(imports, removed, ledge)]);
  refuseChangedKit(root, before, new Map([...files, ...written]), isResumed);
  for (const path of TEST_HELPERS.filter((each) => hashOnDisk(root, each) === before.defaults[each]))
    written.set(path, 'export * from "#ledge/testing";\n');

  const unimported = Object.keys(ledge.manifest.dependencies ?? {})
    .filter((name) => !imports.some(({ specifier }) => isWithin(specifier, [name])))
    .flatMap((name) => [name, `@types/${name}`]);
  const notes = [
    "The kit is now the package in vendor/. Commit that folder too.",
    "The manual is now in node_modules/ledge/docs.",
    ...[...rewritten.keys()].map((path) => `Added Ledge's plugin to your ${path}`),
  ];
  return { written, unimported, notes };
}
