export { exportFigures } from "./export-figures.ts";
export { chartLayout } from "./load-layout.ts";
