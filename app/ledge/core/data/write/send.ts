import type { ResultRow } from "../../sql/connection.ts";
import type { DataContext } from "../context.ts";
import { type Failure, type CommitPlan, readFailures, type PlanOptions } from "./plan.ts";
import { commitRecovery } from "./recover.ts";

/** A batch that was rolled back. `failures` has the guards' reasons, and is empty for any other error. */
export interface Refused {
  error: unknown;
  message: string;
  failures: Failure[];
}

/** What became of a batch. */
export type Outcome<Planned> = Planned & ({ results: ResultRow[][] } | Refused);

/** Whether a constraint failed in a table that only a trigger writes to. */
function failedInTrigger({ overriddenIn }: CommitPlan, message: string): boolean {
  const subject = /(?:UNIQUE|NOT NULL) constraint failed: (?!index ')(.*)/s.exec(message)?.[1];
  if (subject === undefined || overriddenIn.size === 0) return false;
  return ![...overriddenIn].some(({ table }) => subject.startsWith(`${table.name}.`));
}

/** Plans a commit and sends it. If it fails only because of how it was planned, it is planned and sent again. */
export async function sendPlan<Planned extends { plan: CommitPlan }>(
  context: DataContext,
  makePlan: (planOptions: PlanOptions) => Planned,
  planOptions: PlanOptions = { alone: new Set(), overridesConflicts: true },
): Promise<Outcome<Planned>> {
  const planned = makePlan(planOptions);
  try {
    const results = await context.connection.batch(planned.plan.statements, commitRecovery(planned.plan));
    if (context.idempotency) context.idempotency.hasCommitted = true;
    return { ...planned, results };
  } catch (error) {
    const message = error instanceof Error ? error.message : "";
    const failures = readFailures(message);
    const ordered = failures.filter(({ reason }) => reason === "ordered").map(({ op }) => op);
    if (ordered.length > 0)
      return sendPlan(context, makePlan, {
        ...planOptions,
        alone: planOptions.alone.union(new Set(ordered)),
      });
    if (failedInTrigger(planned.plan, message))
      return sendPlan(context, makePlan, { ...planOptions, overridesConflicts: false });
    return { ...planned, error, message, failures };
  }
}
