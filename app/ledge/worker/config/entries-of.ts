import { FEATURES } from "../../features/list.ts";

/** Puts in order one entry file of each feature, as `import.meta.glob` finds them. A folder that is not listed is left out. */
export function entriesOf<Entry>(found: Record<string, Entry>, features = Object.keys(FEATURES)): Entry[] {
  const byFeature = new Map(Object.entries(found).map(([path, entry]) => [path.split("/").at(-2), entry]));
  return features.flatMap((name) => byFeature.get(name) ?? []);
}
