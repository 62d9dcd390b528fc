// Ledge's compiled package, and the tarball of it that an app keeps and depends on.
import { createHash } from "node:crypto";
import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { Refusal } from "./errors.mjs";
import { fingerprintOf, readFiles, readJson, textOf } from "./files.mjs";
import { succeeds } from "./programs.mjs";

/** @import { Files } from "./files.mjs" */
/** @import { Lockfile } from "./lockfile.mjs" */
/** @import { Manifest } from "./manifest.mjs" */

/**
 * @typedef {object} Package
 * @property {string} root
 * @property {Manifest} manifest
 * @property {Files} files
 * @property {string} tarball Its path in an app. The name changes with the contents, so npm never keeps an old copy.
 */

/** The checkout or the package that this file is in. */
export const ledgeRoot = fileURLToPath(new URL("../..", import.meta.url));

export const TARBALL_PATH = /^vendor\/ledge-[\w.+-]+\.tgz$/;

/**
 * @param {string} root
 * @returns {Package}
 */
export function readPackage(root) {
  const manifest = readJson(join(root, "package.json"));
  const files = readFiles(root, ["package.json", ...manifest.files]);
  const tarball = `vendor/ledge-${manifest.version}-${fingerprintOf(files).slice(0, 8)}.tgz`;
  return { root, manifest, files, tarball };
}

/**
 * The bytes of the package's tarball.
 * @param {Package} ledge
 */
export async function pack({ root }) {
  const folder = mkdtempSync(join(tmpdir(), "ledge-pack-"));
  try {
    const env = { npm_config_pack_destination: folder, npm_config_dry_run: "false" };
    const isPacked = await succeeds("npm", ["pack", "--loglevel=error"], root, { output: "ignore", env });
    const [name] = readdirSync(folder);
    if (!isPacked || !name) throw new Refusal("`npm pack` failed, so nothing was changed.");
    return readFileSync(join(folder, name));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/**
 * The versions that Ledge was tested on, with the tarball among them.
 * @param {Package} ledge
 * @param {Buffer} bytes The tarball.
 * @returns {Lockfile}
 */
export function lockfileOf({ manifest, files, tarball }, bytes) {
  const lockfile = JSON.parse(textOf(files, "template/lockfile.json"));
  const { version, license, dependencies, bin, engines, peerDependencies } = manifest;
  const integrity = `sha512-${createHash("sha512").update(bytes).digest("base64")}`;
  const resolved = `file:${tarball}`;
  const locked = { version, resolved, integrity, license, dependencies, bin, engines, peerDependencies };
  return { ...lockfile, packages: { ...lockfile.packages, "node_modules/ledge": locked } };
}
