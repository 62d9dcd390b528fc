import { createContext } from "react";
import type { FormComponents, FormPlugin } from "./components.ts";
import { plainComponents } from "./plain.tsx";

/** Makes a look for forms from your own components. Those that you leave out are plain HTML. */
export function createFormPlugin({
  components = {},
}: { components?: Partial<FormComponents> } = {}): FormPlugin {
  return { components: { ...plainComponents, ...components } };
}

export const PluginContext = createContext<FormPlugin>(createFormPlugin());
