import type { Problem } from "../schema/errors.ts";

const TITLES: Record<number, string> = {
  400: "Bad Request",
  401: "Unauthorized",
  403: "Forbidden",
  404: "Not Found",
  405: "Method Not Allowed",
  409: "Conflict",
  410: "Gone",
  413: "Content Too Large",
  415: "Unsupported Media Type",
  422: "Unprocessable Content",
  426: "Upgrade Required",
  429: "Too Many Requests",
  500: "Internal Server Error",
  503: "Service Unavailable",
};

/** A refusal as RFC 9457 describes it. */
export function problemResponse(problem: Problem, extraHeaders: Record<string, string> = {}): Response {
  const { status, retryAfter } = problem;
  const headers = new Headers({ "content-type": "application/problem+json", ...extraHeaders });
  if (status === 401) headers.set("www-authenticate", "Bearer");
  if (retryAfter !== undefined) headers.set("retry-after", String(retryAfter));
  return Response.json({ type: "about:blank", title: TITLES[status], ...problem }, { status, headers });
}

export function commitHeader(commit: string): Record<string, string> {
  return { "Ledge-Commit": commit };
}

/** Answers `{ data }`, and names the commit if there was one. */
export function committed(commit: string | undefined, data: unknown, status = 200): Response {
  return Response.json({ data }, { status, headers: commit ? commitHeader(commit) : {} });
}
