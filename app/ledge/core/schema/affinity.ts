import type { Affinity } from "./types.ts";

/** SQLite's own rules, from a column's declared type. */
export function affinityOf(type: string): Affinity {
  if (/int/i.test(type)) return "integer";
  if (/char|clob|text/i.test(type)) return "text";
  if (/blob|^$/i.test(type)) return "blob";
  return /real|floa|doub/i.test(type) ? "real" : "numeric";
}
