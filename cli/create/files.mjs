import { createHash } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, rmdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join, posix } from "node:path";
import { messageOf, Refusal } from "./errors.mjs";

/** @typedef {Map<string, Buffer | string>} Files Contents by path, with forward slashes on every system. */

const SKIPPED = /^(\.DS_Store|Thumbs\.db|\..*\.swp|\.git|node_modules)$/;

/**
 * The files at or under `path`, relative to `root`.
 * @param {string} root
 * @param {string} path
 * @returns {string[]}
 */
export function listFiles(root, path) {
  const stats = statSync(join(root, path), { throwIfNoEntry: false });
  if (!stats?.isDirectory()) return stats ? [path] : [];
  return readdirSync(join(root, path))
    .filter((name) => !SKIPPED.test(name))
    .toSorted()
    .flatMap((name) => listFiles(root, posix.join(path, name)));
}

/**
 * @param {string} root
 * @param {string[]} places Files and folders.
 * @returns {Files}
 */
export function readFiles(root, places) {
  const paths = places.flatMap((place) => listFiles(root, place));
  return new Map(paths.map((path) => [path, readFileSync(join(root, path))]));
}

/**
 * A hash of the files' paths and contents.
 * @param {Files} files
 */
export function fingerprintOf(files) {
  const hash = createHash("sha256");
  for (const [path, content] of files) hash.update(`${path}\0${content.length}\0`).update(content);
  return hash.digest("hex");
}

/**
 * @param {string} path
 * @param {string[]} places Files and folders.
 */
export function isWithin(path, places) {
  return places.some((place) => path === place || path.startsWith(`${place}/`));
}

/**
 * A file's text, with the line ends that it has in git.
 * @param {Files} files
 * @param {string} path
 */
export function textOf(files, path) {
  const content = files.get(path);
  if (content === undefined) throw new Refusal(`This copy of Ledge is incomplete: it has no ${path}.`);
  return content.toString().replaceAll("\r\n", "\n");
}

/** @param {string} path */
export function readJson(path) {
  try {
    return JSON.parse(readFileSync(path, "utf8"));
  } catch (error) {
    throw new Refusal(`${path} cannot be read: ${messageOf(error)}`);
  }
}

/** @param {object} value */
export function printJson(value) {
  return `${JSON.stringify(value, null, 2)}\n`;
}

/**
 * @param {string} root
 * @param {Files} files
 */
export function writeFiles(root, files) {
  for (const [path, content] of files) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), content);
  }
}

/**
 * Removes a file, and the folders that this leaves empty.
 * @param {string} root
 * @param {string} path
 */
export function removeFile(root, path) {
  rmSync(join(root, path));
  for (let folder = dirname(path); folder !== "."; folder = dirname(folder)) {
    if (readdirSync(join(root, folder)).length > 0) return;
    rmdirSync(join(root, folder));
  }
}
