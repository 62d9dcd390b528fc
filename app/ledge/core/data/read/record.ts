import { and } from "../../sql/builder.ts";
import type { FieldMeta, Row, Stored } from "../../schema/types.ts";
import type { Model } from "../model.ts";
import { begin, type DataContext } from "../context.ts";
import { from, hasKey } from "../rows.ts";
import { project } from "./projection.ts";
import { rowOf } from "./read-set.ts";

/** One readable row, with the exact stored values, as the caller sees them, of the fields in `exact`. */
export async function readRecord(
  context: DataContext,
  model: Model,
  key: Stored[],
  exact: FieldMeta[] = [],
): Promise<{ row: Row; stored: Stored[] } | undefined> {
  const { rules, row } = begin(context, model);
  const projection = project(rules, row, { editable: true });
  const { select } = projection;
  const getters = exact.map((field) => select.addExact(field, rules.value(row, field)));
  const where = and([hasKey(row, (index) => rules.sql.bind(key[index] ?? null)), rules.allows(row, "read")]);
  const found = `from ${from(row)} where ${where}`;
  const [result] = await context.connection.read(rules.sql.statement(`select ${select.toString()} ${found}`));
  if (!result) {
    context.reads?.results.push({
      model,
      sql: rules.sql,
      recheck: () => [`select count(*) as result ${found}`, 0],
    });
    return undefined;
  }
  const cells = select.unpack(result);
  return { row: rowOf(context, model, projection, cells), stored: getters.map((get) => get(cells)) };
}
