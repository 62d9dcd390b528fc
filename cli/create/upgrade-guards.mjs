import { Refusal } from "./errors.mjs";

/** @import { KitRecord } from "./record.mjs" */

/**
 * Negative if the version `a` came before `b`.
 * @param {string} a
 * @param {string} b
 */
function compareVersions(a, b) {
  /** @param {string} version */
  const split = (version) => /^([\d.]+)(?:-([^+]+))?/.exec(version)?.slice(1) ?? [];
  const { compare } = new Intl.Collator("en", { numeric: true });
  const [[releaseA = "", previewA = ""], [releaseB = "", previewB = ""]] = [split(a), split(b)];
  // 1.0.0-beta comes before 1.0.0.
  return compare(releaseA, releaseB) || Number(!previewA) - Number(!previewB) || compare(previewA, previewB);
}

/**
 * @param {KitRecord} before
 * @param {KitRecord} after
 */
export function refuseDowngrade(before, after) {
  if (compareVersions(after.version, before.version) < 0)
    throw new Refusal(
      `This app has Ledge ${before.version}, and ${after.version} is older. Nothing was changed.`,
    );
  // Two commits can have one version number.
  const unknown = Object.keys(before.migrations).filter((name) => !(name in after.migrations));
  if (unknown.length > 0) {
    throw new Refusal(
      `This copy of Ledge is older than the app's: it lacks the migration ${unknown.join(", ")}. Nothing was changed.`,
    );
  }
}
