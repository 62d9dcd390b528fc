import type { Ledge } from "../http/context.ts";
import { LedgeError } from "../schema/errors.ts";
import { problemResponse } from "./responses.ts";

export const API_PREFIX = "/api/v1";

export function isApi(url: URL): boolean {
  return url.pathname === API_PREFIX || url.pathname.startsWith(`${API_PREFIX}/`);
}

/** What an endpoint gets. `params` holds the path's variable parts, in order. */
export type ApiCall = Ledge & { request: Request; url: URL; params: string[] };

type Handler = (call: ApiCall) => Response | Promise<Response>;

/** Paths, in which `:name` stands for one part, with a handler for each method. The first match wins. */
export type Endpoints = Record<string, Partial<Record<string, Handler>>>;

function decodePart(part: string): string {
  try {
    return decodeURIComponent(part);
  } catch {
    throw new LedgeError(400, "The path is not properly encoded.");
  }
}

export async function route(
  endpoints: Endpoints,
  ledge: Ledge,
  request: Request,
  url: URL,
): Promise<Response> {
  const parts = url.pathname.slice(API_PREFIX.length).replace(/\/$/, "").split("/").map(decodePart);
  for (const [path, methods] of Object.entries(endpoints)) {
    const pattern = path.split("/");
    const isVariable = (index: number): boolean => pattern[index]?.startsWith(":") ?? false;
    if (
      pattern.length !== parts.length ||
      !parts.every((part, index) => isVariable(index) || part === pattern[index])
    )
      continue;
    const handler = methods[request.method === "HEAD" ? "GET" : request.method];
    if (handler)
      return handler({ ...ledge, request, url, params: parts.filter((_, index) => isVariable(index)) });
    const allow = Object.keys(methods).join(", ");
    return problemResponse({ status: 405, detail: `This path takes ${allow}.` }, { allow });
  }
  throw new LedgeError(404, `The API has no such path. ${API_PREFIX}/_openapi lists them.`);
}
