import { isApi, METHODS } from "../core/api/define-endpoint.ts";
import type { KitEnv } from "../core/http/kit-env.ts";

/** The longest that Chromium keeps the answer to a preflight. */
const PREFLIGHT_SECONDS = 7200;

const EXPOSED = "Content-Disposition, Idempotent-Replayed, Ledge-Commit, Location, Retry-After";

function allowedOrigin({ API_ORIGINS }: KitEnv, request: Request, url: URL): string | undefined {
  const origin = request.headers.get("origin");
  return isApi(url) ? API_ORIGINS.find((allowed) => allowed === origin) : undefined;
}

/** The answer to a browser that asks whether a page of one of `API_ORIGINS` may send a request. */
export function answerPreflight(settings: KitEnv, request: Request, url: URL): Response | undefined {
  if (request.method !== "OPTIONS" || !allowedOrigin(settings, request, url)) return undefined;
  return new Response(null, {
    status: 204,
    headers: {
      "access-control-allow-methods": METHODS.join(", "),
      // The wildcard does not cover Authorization.
      "access-control-allow-headers": "Authorization, *",
      "access-control-max-age": String(PREFLIGHT_SECONDS),
    },
  });
}

/** Lets pages of `API_ORIGINS` read an answer. Credentials are never allowed, so they get none that a cookie opened. */
export function shareAcrossOrigins(
  settings: KitEnv,
  request: Request,
  url: URL,
  { headers }: Response,
): void {
  if (settings.API_ORIGINS.length === 0 || !isApi(url)) return;
  headers.append("vary", "Origin");
  const origin = allowedOrigin(settings, request, url);
  // An owner's endpoint may answer for itself.
  if (!origin || headers.has("access-control-allow-origin")) return;
  headers.set("access-control-allow-origin", origin);
  headers.set("access-control-expose-headers", EXPOSED);
}
