export { savedViews } from "./load-views.ts";
export { viewsModel } from "./models.ts";
