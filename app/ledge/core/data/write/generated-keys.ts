import { literal, quote } from "../../sql/builder.ts";
import type { FieldMeta } from "../../schema/types.ts";
import type { Model } from "../model.ts";
import type { CommitPlan } from "./plan.ts";

// SQLite gives a new row the highest key plus one, and so reuses the key of a newest row that was deleted.
// ledge_keys remembers the highest key that each table has had.

const MAX_KEY = "9223372036854775807";

function hasGeneratedKey({ table, keyFields: [key, ...others] }: Model): boolean {
  return table.primaryKey.length > 0 && others.length === 0 && key?.affinity === "integer" && key.hasDefault;
}

/** Records the keys of the rows that the commit has created or deleted in these models so far. */
export function rememberKeys(plan: CommitPlan, models: Iterable<Model>): void {
  const names = [...models].filter(hasGeneratedKey).map(({ table }) => table.name);
  if (names.length === 0) return;
  plan.add(
    `insert into ledge_keys (table_name, last_key) select table_name, max(row_key ->> 0) from ledge_changes
     where commit_id = ${plan.commit} and event <> 'UPDATE' and +table_name in ${plan.rules.sql.bindList(names)} and typeof(row_key ->> 0) = 'integer'
     group by +table_name on conflict do update set last_key = excluded.last_key where excluded.last_key > last_key`,
  );
}

/** The key for a table's next row, or NULL where the one that SQLite would choose has never been used. */
export function nextUnusedKey({ table: { name } }: Model, key: FieldMeta): string {
  const highest = `coalesce((select max(${quote(key.column)}) from ${quote(name)}), 0)`;
  const autoIncremented = `coalesce((select seq from sqlite_sequence where name = ${literal(name)} collate nocase), 0)`;
  return `(select iif(last_key > ${highest} and last_key > ${autoIncremented}, last_key + 1, null) from ledge_keys where table_name = ${literal(name)} and last_key < ${MAX_KEY})`;
}
