import { createContext, use } from "react";
import { type Definition, definitionsOf } from "../../core/schema/registry.ts";

/** The modules that the browser takes definitions from: the owner's `panel.tsx` files, then those of the features. */
export const PanelsContext = createContext<Record<string, object>>({});

/** All that those modules export. */
export function usePanelExports(): unknown[] {
  return Object.values(use(PanelsContext)).flatMap((module): unknown[] => Object.values(module));
}

/** The browser's definitions of one type. */
export function useDefinitions<D extends Definition>(type: D["ledge"]): D[] {
  return definitionsOf<D>(usePanelExports(), type);
}

/** What `definePanel` returns. */
export interface Panel<Options = object> {
  readonly ledge: "panel";
  /** A table's name, or the start of some names followed by "*". */
  readonly table: string;
  readonly options: Options;
}
