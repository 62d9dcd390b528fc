export { loadedWidgets } from "./load-widgets.ts";
export { allWidgets } from "./registry.ts";
export { pinsModel } from "./models.ts";
