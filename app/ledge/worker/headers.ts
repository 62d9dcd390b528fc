import type { Usage } from "../data/connection.ts";
import { LedgeError } from "../schema/errors.ts";

const SAFE_METHODS = new Set(["GET", "HEAD", "OPTIONS"]);

/** Browsers say where a request comes from. Other programs say nothing, and carry nobody's cookies by accident. */
export function requireSameOrigin(request: Request, url: URL): void {
  if (SAFE_METHODS.has(request.method)) return;
  const origin = request.headers.get("origin");
  const site = request.headers.get("sec-fetch-site");
  const isOwn =
    origin === null ? site === null || site === "same-origin" || site === "none" : origin === url.origin;
  if (!isOwn)
    throw new LedgeError(403, "Requests from other sites are refused. A program should use an API token.");
}

export function serverTiming({ trips, statements, rows, milliseconds }: Usage): string {
  return `d1;dur=${milliseconds.toFixed(1)};desc="trips=${trips} statements=${statements} rows=${rows}"`;
}

/** A copy of a response with the headers that every answer carries, where it has not set its own. */
export function withStandardHeaders(original: Response): Response {
  const response = new Response(original.body, original);
  const standard = {
    // What a page holds depends on who asks.
    "cache-control": "private, no-cache",
    "x-content-type-options": "nosniff",
    "x-frame-options": "DENY",
    "referrer-policy": "same-origin",
  };
  for (const [name, value] of Object.entries(standard)) {
    if (!response.headers.has(name)) response.headers.set(name, value);
  }
  return response;
}
