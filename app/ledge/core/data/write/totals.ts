import { comparedFields } from "../../access/dependencies.ts";
import { columnOf, requireField } from "../../access/rule-compiler.ts";
import type { FieldMeta } from "../../schema/types.ts";
import { and, literal, not, or, quote } from "../../sql/builder.ts";
import { imageValue, type Side } from "../images.ts";
import type { Model, Models } from "../model.ts";
import { TOTAL_VERB } from "../operations.ts";
import { from, hasKey } from "../rows.ts";
import { aggregateSql, storedTotal, type TotalGroup, totalGroups } from "../rules/total-groups.ts";
import { firstCause, StepLog } from "./log.ts";
import type { Check, CommitPlan } from "./plan.ts";

// After a commit's last write, the totals of every row whose children it touched are worked out from scratch.
// So they are right however the children changed, and an undo needs no logic of its own.

/** Above the position of any operation. */
const FIRST_OP = 1_000_000_000;

/** Every check of every model. A guard on a total names its check by its position here. */
export function allChecks(models: Models): { model: Model; check: Model["checks"][number] }[] {
  return [...models.values()].flatMap((model) => model.checks.map((check) => ({ model, check })));
}

/** The values by which changed children refer, or referred, to their parents, and those of new parents. */
function affectedSql(plan: CommitPlan, { parent, child, key }: TotalGroup): string {
  const reference = requireField(plan.rules.open(child).model.table, key.fields[0] ?? "");
  const logged = (table: string, field: FieldMeta, side: Side, more = ""): string =>
    `select ${imageValue(field, "l", side)} as value, coalesce(${firstCause("l")}, l.op) as cause from ledge_changes l where l.commit_id = ${plan.commit} and +l.table_name = ${literal(table)} and l.${side} is not null ${more}`;
  const parts = [
    logged(child, reference, "before"),
    logged(child, reference, "after"),
    logged(
      parent.table.name,
      requireField(parent.table, key.references[0] ?? ""),
      "after",
      "and l.event = 'INSERT'",
    ),
  ];
  return `select value, min(cause) as cause from (${parts.join(" union all ")}) where value is not null group by value`;
}

/** For a FROM clause: each affected parent's key as `t.k0` and so on, and its totals as `t.v0` and so on. */
function freshTotals(plan: CommitPlan, group: TotalGroup): string {
  const { rules } = plan;
  const [parent, child] = [rules.open(group.parent.table.name), rules.open(group.child)];
  const [reference, target] = [
    columnOf(child, group.key.fields[0] ?? ""),
    columnOf(parent, group.key.references[0] ?? ""),
  ];
  const aggregates = group.totals.map((total, index) => `${aggregateSql(rules, child, total)} as v${index}`);
  const byParent = `select ${reference} as reference, ${aggregates.join(", ")} from ${from(child)} where ${reference} in (select value from affected) group by ${reference}`;
  const columns = [
    ...group.parent.keyFields.map((field, index) => `${columnOf(parent, field)} as k${index}`),
    ...group.totals.map((total, index) => `${storedTotal(total, `s.v${index}`)} as v${index}`),
  ];
  return `(with affected as materialized (${affectedSql(plan, group)}) select a.cause, ${columns.join(", ")} from affected a cross join ${from(parent)} on ${target} = a.value left join (${byParent}) s on s.reference = ${target}) t`;
}

function guardTotalChecks(plan: CommitPlan, { parent, totals }: TotalGroup, log: StepLog): void {
  const row = plan.rules.open(parent.table.name);
  const isTotal = (field: FieldMeta): boolean => totals.some((total) => total.field === field);
  const checks = allChecks(plan.rules.models).flatMap(({ model, check: { field, where } }, index): Check[] =>
    model === parent && [field, ...comparedFields(where)].some(isTotal)
      ? [[not(plan.rules.condition(row, where)), "total", index]]
      : [],
  );
  plan.guard(checks, log.blame, log.ownRows(row));
}

function planGroup(plan: CommitPlan, group: TotalGroup, op: number): void {
  const { parent, totals } = group;
  const log = new StepLog(plan, {
    matches: (alias) => `${alias}.op = ${op}`,
    blame: firstCause("l"),
    verb: TOTAL_VERB,
  });
  const row = plan.rules.open(parent.table.name);
  const fresh = freshTotals(plan, group);
  const differs = or(totals.map(({ field }, index) => `${columnOf(row, field)} is not t.v${index}`));
  const isStale = and([hasKey(row, (index) => `t.k${index}`), differs]);
  const causes = "json_object(cast(t.cause as text), json_object())";
  log.before({
    row,
    event: "UPDATE",
    op: String(op),
    causes,
    source: `${fresh} cross join ${from(row)} where ${isStale}`,
  });
  log.keepLargeValues();
  const assignments = totals.map(({ field }, index) => `${quote(field.column)} = t.v${index}`);
  plan.add(
    `update ${quote(parent.table.name)} as ${row.alias} set ${assignments.join(", ")} from ${fresh} where ${isStale}`,
  );
  log.finish([parent]);
  guardTotalChecks(plan, group, log);
}

/** Brings up to date the totals over the `changed` models, and those of rows that an undo has `restored`. */
export function planTotals(
  plan: CommitPlan,
  changed: ReadonlySet<Model>,
  restored: ReadonlySet<Model>,
): void {
  const tables = new Set([...changed].map(({ table }) => table.name));
  for (const [index, group] of totalGroups(plan.rules.models).entries()) {
    if (!tables.has(group.child) && !restored.has(group.parent)) continue;
    planGroup(plan, group, FIRST_OP + index);
    tables.add(group.parent.table.name);
  }
}
