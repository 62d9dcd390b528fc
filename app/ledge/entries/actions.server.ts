export { createAction } from "../core/actions/create-action.ts";
export { serveActions } from "../core/actions/serve-actions.ts";
