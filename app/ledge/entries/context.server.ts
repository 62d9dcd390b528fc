export type { Ledge } from "../core/http/context.ts";
export { handleForm } from "../core/http/posted-form.ts";
export { requireUser, type RouteArgs, withLedge } from "../core/http/route.ts";
