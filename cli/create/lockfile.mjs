/** @import { Manifest, Section } from "./manifest.mjs" */

/**
 * @typedef {object} Locked
 * @property {string} [resolved]
 * @property {Section} [dependencies]
 * @property {Section} [devDependencies]
 * @property {Section} [optionalDependencies]
 * @property {Section} [peerDependencies]
 * @property {Record<string, { optional?: boolean }>} [peerDependenciesMeta]
 * @typedef {{ packages: Record<string, Locked> }} Lockfile
 */

/** @param {Locked} locked */
function needsOf(locked) {
  const { dependencies, devDependencies, optionalDependencies, peerDependencies, peerDependenciesMeta } =
    locked;
  const peers = Object.keys(peerDependencies ?? {}).filter((name) => !peerDependenciesMeta?.[name]?.optional);
  return [...Object.keys({ ...dependencies, ...devDependencies, ...optionalDependencies }), ...peers];
}

/**
 * Where Node finds the package `name` from the one at `from`.
 * @param {Lockfile["packages"]} packages
 * @param {string} from
 * @param {string} name
 * @returns {string | undefined}
 */
function locate(packages, from, name) {
  const path = `${from && `${from}/`}node_modules/${name}`;
  if (path in packages) return path;
  if (from === "") return undefined;
  return locate(packages, from.slice(0, Math.max(0, from.lastIndexOf("/node_modules/"))), name);
}

/**
 * Ledge's lockfile, cut down to what `manifest` needs. It must need nothing that Ledge does not.
 * @param {Lockfile} source
 * @param {Manifest} manifest
 */
export function appLockfile(source, { name, version, dependencies, devDependencies, engines }) {
  const root = { name, version, dependencies, devDependencies, engines };
  /** @type {Lockfile["packages"]} */
  const packages = { ...source.packages, "": root };
  const needed = new Set([""]);
  for (const path of needed) {
    for (const dependency of needsOf(packages[path] ?? {}))
      needed.add(locate(packages, path, dependency) ?? "");
  }
  const kept = Object.entries(packages)
    .filter(([path]) => needed.has(path))
    .toSorted(([a], [b]) => a.localeCompare(b, "en"))
    // Without an address, npm takes a package from the owner's own registry. Ledge itself must keep its file.
    .map(([path, locked]) => [
      path,
      locked.resolved?.startsWith("file:") ? locked : { ...locked, resolved: undefined },
    ]);
  return { ...source, name, version, packages: Object.fromEntries(kept) };
}
