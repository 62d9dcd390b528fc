export { createAction } from "./create-action.ts";
export { serveActions } from "./serve-actions.ts";
