import { literal } from "../../sql/builder.ts";
import { causesJson } from "../rules/derived-writes.ts";
import { type Expanded, HOOK_READS } from "../rules/expand-commit.ts";
import { pathsToDeleteHooks } from "../rules/stored-rows.ts";
import { finishWrites } from "./final-guards.ts";
import { type Check, type CommitPlan, inBatches } from "./plan.ts";
import type { PlannedStep } from "./planned-step.ts";
import { guardReads, type ReadGuard } from "./read-guards.ts";
import { openStep, planSteps } from "./statements.ts";
import { groupIntoSteps, MAX_JSON_CHARACTERS } from "./steps.ts";

/** Notes in the log what caused each hook's write, and which fields `prepare` set. An undo needs both. */
function logOrigins(plan: CommitPlan, { writes, derived }: Expanded): void {
  const entries = [
    ...writes
      .filter(({ prepared }) => prepared.size > 0)
      .map(({ index, prepared }) => [index, null, [...prepared].map(({ column }) => column)]),
    ...derived.map((one) => [one.write.index, causesJson(one), null]),
  ];
  for (const batch of inBatches(
    entries.map((entry) => JSON.stringify(entry)),
    MAX_JSON_CHARACTERS,
  )) {
    const origins = `select l.seq, j.value from json_each(${plan.rules.sql.bind(`[${batch.join(",")}]`)}) j cross join ledge_changes l on l.commit_id = ${plan.commit} and l.op = j.value ->> 0 and not l.cascaded limit -1`;
    plan.add(
      `update ledge_changes set causes = o.value ->> 1, prepared = o.value ->> 2 from (${origins}) o where ledge_changes.seq = o.seq`,
    );
  }
}

/** A row that someone has added since the hooks ran would be deleted by cascade without its hook. */
function guardDeleteHooks(plan: CommitPlan, { writes, derived, deletes }: Expanded): void {
  const deleting = new Set(
    [...writes, ...derived.map(({ write }) => write)]
      .filter(({ type }) => type === "delete")
      .map(({ model }) => model),
  );
  const hooked = new Set(
    [...deleting].flatMap(pathsToDeleteHooks).flatMap((path) => path.at(-1)?.child ?? []),
  );
  const checks = [...hooked].map((model): Check => {
    const logged = `select count(*) from ledge_changes where commit_id = ${plan.commit} and +table_name = ${literal(model.table.name)} and event = 'DELETE'`;
    return [`(${logged}) <> ${deletes.get(model) ?? 0}`, "stale"];
  });
  plan.guard(checks, HOOK_READS);
}

/** Adds a commit's writes with their guards and their log, and the guards that judge them together. */
export function planWrites(
  plan: CommitPlan,
  expanded: Expanded,
  callersReads: ReadGuard[] = [],
): PlannedStep[] {
  const reads = [...expanded.reads, ...callersReads];
  const waiting = reads.toSorted((a, b) => a.before - b.before).toReversed();
  function guardReadsUpTo(position: number): void {
    for (let next = waiting.at(-1); next && next.before <= position; next = waiting.at(-1)) {
      guardReads(plan, next);
      waiting.pop();
    }
  }
  // A guard cannot stand in the middle of a statement.
  const interrupted = reads.filter(({ before }) => before > 0).map(({ before }) => before);
  const writes = [...expanded.writes, ...expanded.derived.map(({ write }) => write)];
  const steps = groupIntoSteps(writes, plan.planOptions.alone.union(new Set(interrupted))).map((group) => {
    guardReadsUpTo(group[0].index);
    const step = openStep(plan, group);
    planSteps(plan, [step]);
    return step;
  });
  guardReadsUpTo(Infinity);
  guardDeleteHooks(plan, expanded);
  logOrigins(plan, expanded);
  finishWrites(plan, steps);
  return steps;
}
