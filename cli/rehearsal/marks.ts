import { includesName } from "../sql/names.ts";

// An owner says in a migration's comments what it is meant to lose, so the decision is reviewed with the file.

export const SKIP_MARK = "-- ledge: skip rehearsal";

/** `subject` is a table, or `table.column`. */
export function lossMark(subject: string): string {
  return `-- ledge: allow loss of ${subject}`;
}

export function skipsRehearsal(sql: string): boolean {
  return /^\s*--\s*ledge: skip rehearsal\b/im.test(sql);
}

/** A table's mark covers its columns too. */
export function allowsLoss(sql: string, table: string, column?: string): boolean {
  const marked = [...sql.matchAll(/^\s*--\s*ledge: allow loss of (.+?)\s*$/gim)].map(
    ([, name]) => name ?? "",
  );
  return includesName(marked, table) || (column !== undefined && includesName(marked, `${table}.${column}`));
}
