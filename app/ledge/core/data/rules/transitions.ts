import { columnOf } from "../../access/rule-compiler.ts";
import type { FieldMeta } from "../../schema/types.ts";
import { isRecord } from "../../schema/values.ts";
import { and, literal } from "../../sql/builder.ts";
import type { AliasedModel } from "../model.ts";
import type { TableOptions } from "../table-options.ts";

/** The stages that each stage of a field may change to, or undefined if it may change freely. */
export function transitionsOf(
  options: TableOptions,
  { name }: FieldMeta,
): Record<string, string[]> | undefined {
  const stages: unknown = options.transitions?.[name];
  if (!isRecord(stages)) return undefined;
  return Object.fromEntries(
    Object.entries(stages).map(([stage, next]) => [stage, [next ?? []].flat().map(String)]),
  );
}

/** SQL that is true if a row's field may not change to `value`. A field that is still NULL may take any stage. */
export function breaksTransitions(
  row: AliasedModel,
  field: FieldMeta,
  value: string,
  stages: Record<string, string[]>,
): string {
  const now = columnOf(row, field);
  const allowed = `exists (select 1 from json_each(${literal(JSON.stringify(stages))}) s, json_each(s.value) n where s.key = ${now} and n.value = ${value})`;
  return and([`${now} is not null`, `${now} is not ${value}`, `not ${allowed}`]);
}
