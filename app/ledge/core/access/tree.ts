import type { ForeignKeyMeta } from "../schema/types.ts";
import { columnOf } from "./rule-compiler.ts";
import type { Aliased } from "./policy.ts";
import { SqlCondition } from "./policy.ts";
import { quote, TRUE } from "../sql/builder.ts";
import type { RuleWriter } from "./policy.ts";

/**
 * A table of `start` and of the `id` of every row above it, in a table whose rows name their parent by `key`.
 * The walk passes only through rows that meet `isOpen`, and UNION ends it even on a circle.
 */
export function lineageOf(
  rules: RuleWriter,
  { table, fields: [parent = ""], references: [id = ""] }: ForeignKeyMeta,
  start: string,
  isOpen: (row: Aliased) => string = () => TRUE,
): string {
  const row = rules.open(table);
  const above = `select ${columnOf(row, parent)} from "ledge up" up cross join ${quote(table)} ${row.alias} on ${columnOf(row, id)} = up.id where ${isOpen(row)}`;
  return `(with recursive "ledge up" (id) as (select ${start} union ${above}) select id from "ledge up")`;
}

/** True for a row that is not its own ancestor by `key`. */
export function isOutsideItself(key: ForeignKeyMeta): SqlCondition {
  return new SqlCondition("it is not inside itself", (rules, row) => {
    const ancestors = lineageOf(rules, key, columnOf(row, key.fields[0] ?? ""));
    return `not exists (select 1 from ${ancestors} where ${columnOf(row, key.references[0] ?? "")} = id)`;
  });
}
