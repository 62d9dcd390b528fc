import { posix } from "node:path";
import { textOf } from "./files.mjs";

/** @import { Files } from "./files.mjs" */

const KIT_MIGRATIONS = "app/ledge/migrations";

/**
 * The names of the kit's migrations, in order.
 * @param {Files} files
 */
function kitMigrations(files) {
  return [...files.keys()]
    .filter((path) => posix.dirname(path) === KIT_MIGRATIONS && path.endsWith(".sql"))
    .map((path) => posix.basename(path))
    .toSorted();
}

/**
 * Numbers the kit's migrations that an app has not had, to follow those that it has.
 * @param {Files} files The kit.
 * @param {string[]} present The paths in the app's migrations folder.
 * @param {Record<string, string>} recorded Copies made earlier, which the owner may since have renamed or squashed.
 * @returns {{ added: Files, copies: Record<string, string> }} `copies` names the app's copy of each of the kit's.
 */
export function appendKitMigrations(files, present, recorded) {
  const names = present.map((path) => posix.basename(path));
  let last = Math.max(0, ...names.map((name) => Number.parseInt(name, 10) || 0));
  const added = new Map();
  const copies = { ...recorded };
  for (const migration of kitMigrations(files).filter((name) => !(name in recorded))) {
    const ending = migration.replace(/^\d+/, "_ledge");
    let copy = names.find((name) => name.replace(/^\d+/, "") === ending);
    if (!copy) {
      copy = String(++last).padStart(4, "0") + ending;
      added.set(`migrations/${copy}`, textOf(files, `${KIT_MIGRATIONS}/${migration}`));
    }
    copies[migration] = copy;
  }
  return { added, copies };
}
