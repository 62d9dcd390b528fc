import { entriesOf } from "./config/entries-of.ts";

/** In a module of its own, because Vite moves a glob to the top, and the features' styles must follow the document's. */
export const featurePanels = Object.fromEntries(
  entriesOf(import.meta.glob<object>("../features/*/panel.tsx", { eager: true })).map((module, index) => [
    `feature ${index}`,
    module,
  ]),
);
