import { columnOf, exists, refersTo } from "../../access/rule-compiler.ts";
import { and, literal, not, or } from "../../access/sql.ts";
import { imageColumns } from "../images.ts";
import type { Model, Relation, Source } from "../model.ts";
import { from } from "../rows.ts";
import { ACTION_GUARD, firstFailing, type Plan } from "./plan.ts";
import type { PlannedStep } from "./statements.ts";

// These judge a commit as a whole, after its last write.

/** The rows that the commit changed or deleted, as they were, for a FROM clause. */
function formerRows(plan: Plan, { model, alias }: Source): string {
  const inCommit = `l.commit_id = ${plan.commit} and +l.table_name = ${literal(model.table.name)}`;
  return `(select ${imageColumns(model, "l", "before")} from ledge_changes l where ${inCommit} and l.before is not null) ${alias}`;
}

/** If the commit touched a row that `keepOne` matched, some row must still match. */
function guardLastRow(plan: Plan, model: Model, modelIndex: number): void {
  if (!model.keepOne) return;
  const { rules } = plan;
  const [was, now] = [rules.open(model.table.name), rules.open(model.table.name)];
  const matched = `exists (select 1 from ${formerRows(plan, was)} where ${rules.condition(was, model.keepOne.where)})`;
  const remains = exists(now, rules.condition(now, model.keepOne.where));
  plan.guard(firstFailing([[and([matched, not(remains)]), "last", modelIndex]]), ACTION_GUARD);
}

/** The foreign keys whose rows a step could leave behind. */
function endangeredBy({ write, log }: PlannedStep): Relation[] {
  if (write.type === "delete") {
    return log
      .models()
      .flatMap((model) => model.referencedBy.filter(({ key }) => key.onDelete === "no action"));
  }
  const moved = write.type === "update" ? [...write.given.keys()].map(({ name }) => name) : [];
  return write.model.referencedBy.filter(
    ({ key }) => key.onUpdate === "no action" && key.references.some((field) => moved.includes(field)),
  );
}

/**
 * No row may be left pointing to one that is gone. SQLite checks a deferred foreign key only as the
 * transaction ends, and D1 reports a failure there as an internal error.
 */
export function guardOrphans(plan: Plan, steps: PlannedStep[]): void {
  const orphaned = [...new Set(steps.flatMap(endangeredBy))].map(({ child, key }) => {
    const { rules } = plan;
    const [was, now, row] = [rules.open(key.table), rules.open(key.table), rules.open(child.table.name)];
    const isSame = key.references.map((field) => `${columnOf(now, field)} = ${columnOf(was, field)}`);
    const where = and([not(exists(now, and(isSame))), refersTo(row, key, was)]);
    return `exists (select 1 from ${formerRows(plan, was)} cross join ${from(row)} where ${where})`;
  });
  if (orphaned.length > 0) plan.guard(firstFailing([[or(orphaned), "referenced"]]), ACTION_GUARD);
}

/** The model's own checks on the fields that a step gave. */
export function guardChecks(plan: Plan, { write: { model, given }, log }: PlannedStep): void {
  const row = plan.rules.open(model.table.name);
  const checks = model.checks.flatMap(({ field, where }, index): Parameters<typeof firstFailing>[0] =>
    given.has(field) ? [[not(plan.rules.condition(row, where)), "check", index]] : [],
  );
  if (checks.length > 0)
    plan.guard(firstFailing(checks), "l.op", `${log.joined(row, "after")} and not l.cascaded`);
}

export function guardLastRows(plan: Plan, touched: Model[]): void {
  for (const [index, model] of [...plan.rules.models.values()].entries()) {
    if (touched.includes(model)) guardLastRow(plan, model, index);
  }
}
