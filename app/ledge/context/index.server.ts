export type { Ledge } from "./context.ts";
export { handleForm } from "./posted-form.ts";
export { requireUser, type RouteArgs, withLedge } from "./route.ts";
