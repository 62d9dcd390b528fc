// An app's package.json, and how it is merged with a newer Ledge's.

/** The parts of package.json that the kit has a say in. */
const SECTIONS = /** @type {const} */ ([
  "imports",
  "scripts",
  "dependencies",
  "devDependencies",
  "engines",
  "allowScripts",
]);

/**
 * @typedef {Record<string, string | boolean>} Section
 * @typedef {Partial<Record<(typeof SECTIONS)[number], Section>>} Sections
 * @typedef {Sections & { name: string, version: string, files?: string[], [field: string]: unknown }} Manifest
 */

/** @param {Section} packages */
export function sortedByName(packages) {
  return Object.fromEntries(Object.entries(packages).toSorted(([a], [b]) => a.localeCompare(b, "en")));
}

/**
 * @param {Sections} manifest
 * @returns {Sections}
 */
export function sectionsOf(manifest) {
  return Object.fromEntries(SECTIONS.map((section) => [section, manifest[section] ?? {}]));
}

/**
 * Carries into the owner's package.json what the kit changed between `before` and `after`.
 * @param {Manifest} owners
 * @param {Sections} before
 * @param {Sections} after
 * @param {{ inKit?: string[], unimported?: string[] }} packages Those that the kit depends on, and those of them that the owner does not.
 * @returns {{ manifest: Manifest, notes: string[] }}
 */
export function mergeManifest(owners, before, after, { inKit = [], unimported = [] } = {}) {
  const manifest = structuredClone(owners);
  const notes = [];
  for (const section of SECTIONS) {
    const isPackages = section === "dependencies" || section === "devDependencies";
    const [old, wanted, own] = [before[section] ?? {}, after[section] ?? {}, { ...manifest[section] }];
    for (const [key, value] of Object.entries(wanted)) {
      if (value === old[key] || value === own[key]) continue;
      const isOwners = key in own && own[key] !== old[key];
      if (isOwners && !isPackages) {
        notes.push(
          `package.json keeps your "${key}" in ${section}. Ledge's is now ${JSON.stringify(value)}.`,
        );
        continue;
      }
      if (isOwners)
        notes.push(`package.json had your ${key} ${own[key]}. Ledge needs ${value}, so it has that now.`);
      if (isPackages) delete manifest[section === "dependencies" ? "devDependencies" : "dependencies"]?.[key];
      own[key] = value;
    }
    for (const key of Object.keys(old).filter((each) => !(each in wanted) && own[each] === old[each])) {
      // The owner's code may have come to import a package that the kit brought.
      if (!isPackages || unimported.includes(key)) delete own[key];
      else if (!inKit.includes(key) && !after.dependencies?.[key] && !after.devDependencies?.[key])
        notes.push(`Ledge no longer uses ${key}. Unless you do, run \`npm uninstall ${key}\`.`);
    }
    if (Object.keys(own).length > 0 || section in manifest)
      manifest[section] = isPackages ? sortedByName(own) : own;
  }
  return { manifest, notes };
}
