import type { DatabaseSync } from "node:sqlite";
import { quoteName } from "../../sql/names.ts";

/** Whether a column's name says that it identifies this table's rows. `customer_id` in `orders` does not. */
function namesKey(table: string, column: string, isFirst: boolean): boolean {
  const [, owner, word] = /^(?:(.+?)_?)??(id|uuid|key|no|nr|number|code|sku)$/.exec(column) ?? [];
  if (word === undefined) return false;
  const isOwn =
    owner === undefined ||
    [table, table.replace(/s$/, ""), table.replace(/es$/, ""), table.replace(/ies$/, "y")].includes(owner);
  return isOwn && (isFirst || word === "id");
}

/** The column of `rows` that can be the key: named like one, and different and filled in every row. */
export function findKey(
  db: DatabaseSync,
  rows: string,
  table: string,
  columns: { name: string; type: string }[],
): { key?: string; unfit?: string } {
  const named = columns
    .filter(
      ({ name, type }, at) => (type === "integer" || type === "text") && namesKey(table, name, at === 0),
    )
    .map(({ name }) => name)
    .toSorted((a, b) => Number(b === "id") - Number(a === "id"));
  const key = named.find(
    (name) =>
      db.prepare(`SELECT count(DISTINCT ${quoteName(name)}) = count(*) AS fits FROM ${rows}`).get()?.fits,
  );
  return key ? { key } : { unfit: named[0] };
}
