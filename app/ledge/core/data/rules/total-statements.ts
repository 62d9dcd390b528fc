import { columnOf, RuleCompiler } from "../../access/rule-compiler.ts";
import { toHex } from "../../schema/bytes.ts";
import { Registry } from "../../schema/registry.ts";
import type { Stored } from "../../schema/types.ts";
import { and, literal, quote } from "../../sql/builder.ts";
import { allModels } from "../build-models.ts";
import { checksumOf } from "../checksum.ts";
import type { Models, Total } from "../model.ts";
import { from, hasKey } from "../rows.ts";
import { aggregateSql, storedTotal, type TotalGroup, totalGroups } from "./total-groups.ts";

/** One total as SQL over its whole table, with no parameters, for migrations and `db:totals`. */
export interface TotalStatements {
  table: string;
  column: string;
  child: string;
  /** Changes when the total's definition does. */
  checksum: string;
  /** Counts, as `wrong`, the rows that hold another value than their children give. */
  count: string;
  mend: string;
}

function asLiteral(value: Stored): string {
  if (value instanceof Uint8Array) return `x'${toHex(value)}'`;
  return typeof value === "string" ? literal(value) : String(value);
}

function statementsOf(models: Models, group: TotalGroup, total: Total): TotalStatements {
  const rules = new RuleCompiler(models, { user: null, system: true });
  const table = group.parent.table.name;
  const [child, parent, row] = [rules.open(group.child), rules.open(table), rules.open(table)];
  const reference = columnOf(child, group.key.fields[0] ?? "");
  const aggregate = aggregateSql(rules, child, total);
  const byParent = `select ${reference} as reference, ${aggregate} as value from ${from(child)} group by ${reference}`;
  const keys = group.parent.keyFields.map((field, index) => `${columnOf(parent, field)} as k${index}`);
  const fresh = `(select ${keys.join(", ")}, ${storedTotal(total, "s.value")} as value from ${from(parent)} left join (${byParent}) s on s.reference = ${columnOf(parent, group.key.references[0] ?? "")}) t`;
  const isWrong = and([
    hasKey(row, (index) => `t.k${index}`),
    `${columnOf(row, total.field)} is not t.value`,
  ]);
  const literals = new Map(rules.sql.bound.map((value, slot) => [slot, asLiteral(value)]));
  const inline = (sql: string): string => rules.sql.statement(sql, literals).text;
  const { column } = total.field;
  return {
    table,
    column,
    child: group.child,
    checksum: checksumOf([group.child, reference, inline(aggregate)]).slice(0, 8),
    count: inline(`select count(*) as wrong from ${fresh} cross join ${from(row)} where ${isWrong}`),
    mend: inline(
      `update ${quote(table)} as ${row.alias} set ${quote(column)} = t.value from ${fresh} where ${isWrong}`,
    ),
  };
}

/** The totals that some modules define, each after those that it may depend on. */
export function totalStatements(modules: object[]): TotalStatements[] {
  const models = new Registry(modules).get(allModels);
  return totalGroups(models).flatMap((group) =>
    group.totals.map((total) => statementsOf(models, group, total)),
  );
}
