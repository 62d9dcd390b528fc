import { existsSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { composeApp } from "./app-files.mjs";
import { planKitRemoval } from "./copied-kit.mjs";
import { listFiles, printJson, readJson, removeFile, writeFiles } from "./files.mjs";
import { mergeManifest } from "./manifest.mjs";
import { appendKitMigrations } from "./migrations.mjs";
import { TARBALL_PATH } from "./package.mjs";
import { findAppRoot, hashOnDisk, readRecord, RECORD } from "./record.mjs";
import { refuseDowngrade } from "./upgrade-guards.mjs";
import { writePackages } from "./upgrade-packages.mjs";
import { wiringNotes } from "./wiring.mjs";

/** @import { Package } from "./package.mjs" */
/** @import { KitRecord } from "./record.mjs" */

/**
 * The Worker's name, which the names of its resources start with.
 * @param {string} root
 */
function appNameIn(root) {
  const path = join(root, "wrangler.toml");
  const toml = existsSync(path) ? readFileSync(path, "utf8") : "";
  return /^\s*name\s*=\s*["']([\w-]+)/m.exec(toml)?.[1] ?? basename(root);
}

/**
 * The files that Ledge has changed, added or dropped: those to replace, and the defaults that the owner edited too.
 * @param {string} root
 * @param {KitRecord} before
 * @param {KitRecord} after
 */
function compareFiles(root, before, after) {
  const old = { ...before.defaults, ...before.kit };
  const wanted = after.defaults;
  const outdated = Object.keys({ ...old, ...wanted }).filter(
    (path) => old[path] !== wanted[path] && hashOnDisk(root, path) !== wanted[path],
  );
  const stale = outdated.filter((path) => hashOnDisk(root, path) === old[path]);
  const edited = outdated.filter(
    (path) => !stale.includes(path) && path in wanted && existsSync(join(root, path)),
  );
  return { stale, edited };
}

/**
 * The tarball that the app was given before, if it has another name than the new one.
 * @param {string} root
 * @param {KitRecord} before
 * @param {Package} ledge
 */
function oldTarballs(root, before, ledge) {
  const path = String(before.package.dependencies?.ledge).replace(/^file:/, "");
  return TARBALL_PATH.test(path) && path !== ledge.tarball && existsSync(join(root, path)) ? [path] : [];
}

/**
 * Brings the app that `folder` is in to this version of Ledge.
 * @param {string} folder
 * @param {() => Promise<Package>} openPackage
 */
export async function upgradeApp(folder, openPackage) {
  const root = findAppRoot(folder);
  const before = readRecord(root);
  const owners = readJson(join(root, "package.json"));
  const ledge = await openPackage();
  const { files, record: after } = composeApp(ledge, appNameIn(root), "blank");
  refuseDowngrade(before, after);
  const removal = before.kit
    ? planKitRemoval(root, ledge, { before, after, files, isResumed: Boolean(owners.dependencies?.ledge) })
    : { written: new Map(), unimported: [], notes: [] };

  const { manifest, notes: packageNotes } = mergeManifest(owners, before.package, after.package, {
    inKit: Object.keys(ledge.manifest.dependencies ?? {}),
    unimported: removal.unimported,
  });
  const { stale, edited } = compareFiles(root, before, after);
  const { added, copies } = appendKitMigrations(
    ledge.files,
    listFiles(root, "migrations"),
    before.migrations,
  );
  const record = { ...after, migrations: copies };
  const notes = [
    ...wiringNotes(root, files),
    ...packageNotes,
    ...edited
      .filter((path) => !removal.written.has(path))
      .map(
        (path) =>
          `${path} has changed in Ledge, and yours was kept. Compare it with the one in node_modules/ledge/template/common.`,
      ),
  ];

  if (isDeepStrictEqual(record, before) && existsSync(join(root, ledge.tarball))) {
    console.log(`This app already has Ledge ${after.version}. Nothing was changed.`);
  } else {
    // The one step that may need the network goes first, and the record last, so an interrupted upgrade can run again.
    await writePackages(root, ledge, manifest);
    const replacements = [...files].filter(([path]) => stale.includes(path));
    const written = new Map([...replacements, ...removal.written, ...added]);
    const removed = [...stale.filter((path) => !written.has(path)), ...oldTarballs(root, before, ledge)];
    writeFiles(root, written);
    for (const path of removed) removeFile(root, path);
    writeFiles(root, new Map([[RECORD, printJson(record)]]));

    console.log(`Upgraded from Ledge ${before.version} to ${after.version}.`);
    console.log(`  Files written: ${written.size}. Files removed: ${removed.length}.`);
    for (const path of [ledge.tarball, ...added.keys()]) console.log(`  Added ${path}`);
    for (const note of removal.notes) console.log(`  ${note}`);
    console.log("`npm start` installs and migrates locally, and `npm run deploy` does so on Cloudflare.");
  }
  if (notes.length > 0)
    console.log(`\nLeft for you to do:\n\n${notes.map((note) => `- ${note}`).join("\n\n")}`);
}
