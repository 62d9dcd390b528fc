import { useMatches } from "react-router";
import { isRecord } from "../../core/schema/values.ts";
import type { ScreenLoader } from "./screen-loaders.server.ts";

type DataOf<Loader> = Loader extends ScreenLoader<string, infer Data> ? Data : never;

/** What a `defineScreenLoader` has loaded for this screen. Give the loader's type, so that its code stays on the server. */
export function useScreenData<Loader extends ScreenLoader>(name: Loader["options"]["name"]): DataOf<Loader>;
export function useScreenData(name: string): unknown {
  for (const { loaderData } of useMatches()) {
    const added = isRecord(loaderData) && loaderData.added;
    if (isRecord(added) && name in added) return added[name];
  }
  throw new Error(`No screen loader named "${name}" runs on this screen.`);
}
