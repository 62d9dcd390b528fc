/** The routes that are the same in every app, each with a sentence and its query parameters. The manual has their bodies. */
const ROUTES: [method: string, path: string, summary: string, query?: string][] = [
  ["get", "/_openapi", "This document"],
  ["get", "/_context", "The caller's preferences, scopes, flags and notifications"],
  ["get", "/_search", "Search all tables", "q"],
  ["get", "/_live", "Open the WebSocket of live events"],
  ["put", "/_preferences/{key}", "Keep a preference"],
  ["post", "/_notifications/read", "Mark notifications as read"],
  ["post", "/_commit", "Make several writes as one commit"],
  ["post", "/_bulk/{table}", "Change or delete many rows", "q"],
  ["post", "/_bulk/{table}/preview", "Count what a bulk edit would change", "q"],
  ["get", "/_history/{table}/{key}", "List a row's changes", "after"],
  ["get", "/_trash/{table}", "List a table's deleted rows", "after"],
  ["get", "/_undo/{commit}", "Tell what an undo would not take back"],
  ["post", "/_undo/{commit}", "Revert a commit or a run", "op"],
  ["post", "/_files", "Upload a file, which is the body", "name type folder"],
  ["get", "/_files/{id}/links", "List a file's public links"],
  ["post", "/_uploads", "Begin an upload in parts", "name size type folder"],
  ["put", "/_uploads/{id}/{part}", "Send one part"],
  ["post", "/_uploads/{id}", "Complete an upload"],
  ["delete", "/_uploads/{id}", "Cancel an upload"],
  ["post", "/_workflows/{name}", "Start a run"],
  ["get", "/_runs/{id}", "Read a run and its steps"],
  ["get", "/_runs/{id}/refused", "Download the rows that an import refused"],
  [
    "post",
    "/_import/{table}",
    "Import a file, which is the body",
    "dryRun match skipErrors spelling encoding sheet zone upload name",
  ],
  ["get", "/_export/{table}", "Export a list", "format labels q sort fields"],
  ["get", "/_forms/{slug}", "Read a stored form"],
  ["post", "/_forms/{slug}", "Submit a stored form's answers", "version"],
  ["post", "/_forms/{slug}/files", "Upload a file for a stored form", "name"],
];

export function standardPaths(refusal: object): [string, object][] {
  const schema = { type: "string" };
  return [...Map.groupBy(ROUTES, ([, path]) => path)].map(([path, routes]) => {
    const inPath = (path.match(/(?<=\{)\w+/g) ?? []).map((name) => ({
      name,
      in: "path",
      required: true,
      schema,
    }));
    const operations = routes.map(([method, , summary, query]) => [
      method,
      {
        operationId: method + path.replace(/\W+_?/g, "_").replace(/_$/, ""),
        tags: ["Ledge"],
        summary,
        parameters: query?.split(" ").map((name) => ({ name, in: "query", schema })),
        requestBody: method === "post" || method === "put" ? { content: { "*/*": {} } } : undefined,
        responses: { "2XX": { description: "Done." }, ...refusal },
      },
    ]);
    return [path, { parameters: inPath, ...Object.fromEntries(operations) }];
  });
}
