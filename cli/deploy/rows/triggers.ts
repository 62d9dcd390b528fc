import { findNamed } from "../../sql/names.ts";
import type { Table } from "../../sql/schema.ts";
import { isAny, tokenize } from "../../sql/tokens.ts";
import type { SchemaObject } from "../database.ts";

function tablesWrittenBy({ sql }: SchemaObject): string[] {
  const tokens = tokenize(sql);
  return tokens.flatMap((token, index) => {
    if (!isAny(tokens[index - 1], "BEGIN", ";") || !isAny(token, "INSERT", "REPLACE", "UPDATE", "DELETE"))
      return [];
    const rest = tokens.slice(index + (isAny(tokens[index + 1], "OR") ? 3 : 1));
    return rest[isAny(rest[0], "INTO", "FROM") ? 1 : 0]?.value ?? [];
  });
}

/**
 * The triggers to set aside while rows load: what they once did is in the rows already. Those that only fill a
 * search index stay, since no index is sent. `unfilled` names the indexes of triggers that do both.
 */
export function triggersToPause(
  objects: SchemaObject[],
  tables: Table[],
): { paused: SchemaObject[]; unfilled: string[] } {
  const indexes = objects.filter(({ sql }) => /^CREATE VIRTUAL/i.test(sql));
  const isIndex = (name: string): boolean => findNamed(indexes, name) !== undefined;
  const paused = objects
    .filter(({ type, table }) => type === "trigger" && findNamed(tables, table))
    .filter((trigger) => {
      const written = tablesWrittenBy(trigger);
      return written.length === 0 || !written.every(isIndex);
    });
  return { paused, unfilled: [...new Set(paused.flatMap(tablesWrittenBy).filter(isIndex))] };
}
