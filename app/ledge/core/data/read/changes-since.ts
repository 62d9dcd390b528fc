import { quote, type SqlBuilder, TRUE } from "../../sql/builder.ts";
import type { Model, Models } from "../model.ts";

// For figures that are remembered: whether anything has happened that could change them.

/** The kit writes to its own tables without logging that, and a view can depend on any table. */
export function isOpaque({ table, source }: Model): boolean {
  return table.view || source !== undefined || table.name.startsWith("ledge_");
}

/** A new highest key shows most of the writes that the log misses. */
export function highestKeySql(model: Model): string {
  const [key, second] = model.table.primaryKey.length > 0 && !model.source ? model.keyFields : [];
  return key?.affinity === "integer" && !second
    ? `(select cast(max(${quote(key.column)}) as text) from ${quote(model.table.name)})`
    : "null";
}

/** Matches the changes that can alter the result of `counting`. */
export function affectingSql(sql: SqlBuilder, models: Models, model: Model, counting: string): string {
  const named = [...models.values()].filter(({ table }) => counting.includes(quote(table.name)));
  if (model.source || named.some(isOpaque) || counting.includes("ledge_")) return TRUE;
  return `+table_name in ${sql.bindList(named.map(({ table }) => table.name))}`;
}
