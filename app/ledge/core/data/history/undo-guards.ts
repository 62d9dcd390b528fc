import { columnOf, exists, refersTo, requireField } from "../../access/rule-compiler.ts";
import { and, FALSE, literal, not, or } from "../../sql/builder.ts";
import { toStored } from "../../schema/convert-values.ts";
import { imageValue, loggedKey } from "../images.ts";
import { from, hasKey } from "../rows.ts";
import type { Check, CommitPlan } from "../write/plan.ts";
import { type InverseStep, isKeyReused, restoredValue } from "./inverse.ts";

// An undo's writes pass the same guards as any other write. These are the extra guards that only an undo needs.

/**
 * Before anything is written: a deleted row does not come back with a reference that the caller gave it and may no longer
 * read. Those that others gave it come back, as they may have been readable only through this row.
 */
export function guardOwnReferences(plan: CommitPlan, { write: { model, type }, inputs }: InverseStep): void {
  if (type !== "create") return;
  const { rules } = plan;
  const ofRow = `n.table_name = ${literal(model.table.name)} and n.row_key = c.row_key and n.seq < c.seq`;
  const byCaller = `n.actor_id = ${rules.sql.bind(rules.caller.user?.id ?? null)} and not n.is_undo and not n.cascaded and n.causes is null`;
  const checks = model.table.foreignKeys.map((key, index): Check => {
    const parent = rules.open(key.table);
    const fields = key.fields.map((name) => requireField(model.table, name));
    const values = fields.map((field) => restoredValue(plan, model, field));
    const isTarget = key.references.map((name, at) => `${columnOf(parent, name)} = ${values[at]}`);
    const isReadable = and(key.references.map((name) => rules.allows(parent, "read", name)));
    const gave = fields.map((field, at) => {
      // Nobody chooses a default.
      const others = [
        imageValue(field, "n", "before"),
        rules.sql.bind(toStored(field, field.default ?? null)),
      ];
      return and([
        `${imageValue(field, "n", "after")} is ${values[at]}`,
        `${literal(field.column)} not in (select value from json_each(n.prepared))`,
        ...others.map((one) => `${one} is not ${values[at]}`),
      ]);
    });
    const isOwn = `exists (select 1 from ledge_changes n where ${and([ofRow, byCaller, or(gave)])})`;
    return [and([exists(parent, and([...isTarget, not(isReadable)])), isOwn]), "reference", index];
  });
  plan.guard(checks, inputs.blame, inputs.from);
}

/** Before a row comes back: no other row has had its key. */
function guardKeyFree(plan: CommitPlan, { write: { model }, inputs }: InverseStep): void {
  const row = plan.rules.open(model.table.name);
  const isTaken = `exists (select 1 from ${from(row)} where ${hasKey(row, inputs.key)})`;
  plan.guard([[or([isKeyReused(model), isTaken]), "reused"]], inputs.blame, inputs.from);
}

/** Before a row goes or its key moves: no row outside the stage refers to it, and would go or change with it. */
function guardUnused(
  plan: CommitPlan,
  { write: { model, type }, inputs }: InverseStep,
  stage: InverseStep[],
): void {
  const row = plan.rules.open(model.table.name);
  const written = [...inputs.values(row).keys()].map(({ name }) => name);
  const relations = model.referencedBy.filter(
    ({ key }) => type === "delete" || key.references.some((name) => written.includes(name)),
  );
  const checks = relations.map(({ child, key }): Check => {
    const other = plan.rules.open(child.table.name);
    const alongside = stage
      .filter(({ write }) => write.type === "delete" && write.model === child)
      .flatMap(({ changes }) => changes.map(({ rowKey }) => rowKey));
    const goesToo =
      alongside.length > 0 ? `${loggedKey(other)} in ${plan.rules.sql.bindList(alongside)}` : FALSE;
    return [
      `exists (select 1 from ${from(other)} where ${and([refersTo(other, key, row), not(goesToo)])})`,
      "referenced",
    ];
  });
  plan.guard(checks, inputs.blame, `${inputs.from} cross join ${from(row)} where ${hasKey(row, inputs.key)}`);
}

/** Before steps that are reverted together: nothing that has happened since would be lost. */
export function guardStage(plan: CommitPlan, stage: InverseStep[]): void {
  for (const step of stage) {
    if (step.write.type === "create") guardKeyFree(plan, step);
    else guardUnused(plan, step, stage);
  }
}

/** After all steps: what came back refers to rows that exist. Children return before their parents, so it cannot be asked sooner. */
export function guardParentsExist(plan: CommitPlan, { write: { model, automatic }, log }: InverseStep): void {
  const row = plan.rules.open(model.table.name);
  const checks = model.table.foreignKeys.flatMap((key, index): Check[] => {
    if (key.modelOnly || ![...automatic.keys()].some(({ name }) => key.fields.includes(name))) return [];
    const parent = plan.rules.open(key.table);
    const isSet = key.fields.map((name) => `${columnOf(row, name)} is not null`);
    return [[and([...isSet, not(exists(parent, refersTo(row, key, parent)))]), "reference", index]];
  });
  plan.guard(checks, log.blame, log.ownRows(row));
}
