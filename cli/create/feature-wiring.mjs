/** What each feature needs in wrangler.toml and workers/app.ts, for as long as it is switched on. */
export const FEATURE_WIRING = /** @type {const} */ ([
  { feature: "files", binding: "FILES", kind: "r2", className: undefined },
  { feature: "live", binding: "HUB", kind: "durableObject", className: "LiveHub" },
  { feature: "workflows", binding: "WORKFLOWS", kind: "workflow", className: "WorkflowRunner" },
]);
