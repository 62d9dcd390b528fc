import { and, storedJson } from "../../sql/builder.ts";
import { LedgeError } from "../../schema/errors.ts";
import type { Row, Stored } from "../../schema/types.ts";
import type { ResultRow } from "../../sql/connection.ts";
import type { ActionRule } from "../model.ts";
import type { Effect, Operation } from "../operations.ts";
import type { DataContext } from "../context.ts";
import { project } from "../read/projection.ts";
import { readRecord } from "../read/record.ts";
import { decodeRowKey, from, hasKey, rowNotFound } from "../rows.ts";
import { planEffects } from "./effects.ts";
import { recheck } from "./expectations.ts";
import { explainConstraint, explainForeignKey, explainGuard } from "./explain.ts";
import { finishWrites } from "./final-guards.ts";
import { guardAction } from "./guards.ts";
import { planIdempotencyKey } from "./idempotency.ts";
import { CommitPlan, type PlanOptions } from "./plan.ts";
import { type PreparedWrite, prepareWrite } from "./prepare.ts";
import { guardReads, type ReadGuard, StaleRead } from "./read-guards.ts";
import { sendPlan } from "./send.ts";
import { openStep, planSteps } from "./statements.ts";
import type { PlannedStep } from "./planned-step.ts";
import { groupIntoSteps } from "./steps.ts";
import { planSummary } from "./summary.ts";

/** What a commit did. */
export interface CommitResult {
  /** Its id in the change log. */
  commit: string;
  /** False if it changed no row, or if its action or one of its tables says `undoable: false`. */
  undoable: boolean;
  /** For each operation, the row as it now stands. Null for a delete, an effect, or a row that the caller may not read. */
  rows: (Row | null)[];
}

/** For the kit's own features. */
export interface CommitOptions {
  /** The action that the commit carries out, whose verb authorises it, and the rows that it was run on. */
  action?: ActionRule;
  keys?: Stored[][];
  /** Set it to false where nobody reads the rows, as there can be thousands. */
  returning?: boolean;
  /** The workflow's run that it is a step of. */
  runId?: string;
  /** What was read to work out the operations. By default it is all that this `db` has been watching. */
  reads?: ReadGuard[];
}

interface CommitJob extends CommitOptions {
  writes: PreparedWrite[];
  effects: Effect[];
}

/** Notes which operation a refusal is about. The first needs no note. */
function atOperation(error: unknown, index: number): unknown {
  if (error instanceof LedgeError && index > 0) error.problem.operation = index;
  return error;
}

async function prepare(
  context: DataContext,
  operations: Operation[],
  action?: ActionRule,
): Promise<PreparedWrite[]> {
  const earlier = new Map<Operation, number>();
  const writes: PreparedWrite[] = [];
  for (const [index, operation] of operations.entries()) {
    if (operation.type === "effect") continue;
    try {
      writes.push(prepareWrite(context, operation, index, earlier, action));
    } catch (error) {
      // Even a caller with no such grant is told "not found" about a row that they may not read.
      const model = context.models.get(operation.table);
      const isForbidden = error instanceof LedgeError && error.problem.status === 403;
      if (!isForbidden || !model || operation.key === undefined || action) throw atOperation(error, index);
      const key = decodeRowKey(model, operation.key);
      // oxlint-disable-next-line no-await-in-loop -- the loop ends here
      throw key && (await readRecord(context, model, key)) ? atOperation(error, index) : rowNotFound(model);
    }
    earlier.set(operation, index);
  }
  return writes;
}

/** Reads a step's rows back in the same batch. Returns how to file them by operation. */
function planResult(
  plan: CommitPlan,
  { write, inputs, log }: PlannedStep,
): (results: ResultRow[][]) => [number, Row][] {
  const { rules } = plan;
  if (
    write.type === "delete" ||
    (write.isSystem && !rules.caller.system) ||
    !rules.rights(write.model).may("read")
  )
    return () => [];
  const row = rules.open(write.model.table.name);
  const { select, toRow } = project(rules, row, { editable: true });
  const op = select.add(write.type === "create" ? "l.op" : inputs.op);
  const values = inputs.values();
  const newKey = write.model.keyFields.map((field, index) => values.get(field) ?? inputs.key(index));
  const [source, isWritten] =
    write.type === "create"
      ? [log.joined(row, "after"), "1"]
      : [`${inputs.from} cross join ${from(row)}`, hasKey(row, (index) => newKey[index] ?? "null")];
  const at = plan.add(
    `select ${select.toString()} from ${source} where ${and([isWritten, rules.allows(row, "read")])}`,
  );
  return (results) =>
    (results[at] ?? []).map((one) => select.unpack(one)).map((cells) => [Number(op(cells)), toRow(cells)]);
}

/** Adds writes with their guards and their log, and the guards that judge them together. */
export function planWrites(
  plan: CommitPlan,
  writes: PreparedWrite[],
  reads: ReadGuard[] = [],
): PlannedStep[] {
  const waiting = reads.toReversed();
  function guardReadsUpTo(position: number): void {
    for (let next = waiting.at(-1); next && next.before <= position; next = waiting.at(-1)) {
      guardReads(plan, next);
      waiting.pop();
    }
  }
  // A guard cannot stand in the middle of a statement.
  const interrupted = reads.filter(({ before }) => before > 0).map(({ before }) => before);
  const steps = groupIntoSteps(writes, plan.planOptions.alone.union(new Set(interrupted))).map((group) => {
    const step = openStep(plan, group);
    guardReadsUpTo(step.write.index);
    planSteps(plan, [step]);
    return step;
  });
  guardReadsUpTo(Infinity);
  finishWrites(plan, steps);
  return steps;
}

function planCommit(
  context: DataContext,
  job: CommitJob,
  planOptions: PlanOptions,
): { plan: CommitPlan; resultOf: (results: ResultRow[][]) => CommitResult } {
  const { action, keys, writes, effects, runId } = job;
  const plan = new CommitPlan(context, planOptions, action);
  const actionKeys = keys && plan.rules.sql.bind(storedJson(keys));
  planIdempotencyKey(plan, context.idempotency);
  if (action && actionKeys) guardAction(plan, action, actionKeys);
  const steps = planWrites(plan, writes, job.reads);
  const first = steps.find(({ write }) => !write.isSystem);
  const summary =
    first && planSummary(plan, steps, first, { runId, actionKeys, effects: effects.map(({ kind }) => kind) });
  planEffects(plan, effects);
  const readers = (job.returning === false ? [] : steps).map((step) => planResult(plan, step));
  function resultOf(results: ResultRow[][]): CommitResult {
    const rows = new Map(readers.flatMap((read) => read(results)));
    return {
      commit: plan.id,
      undoable: results[summary ?? -1]?.[0]?.undoable === 1,
      rows: Array.from({ length: writes.length + effects.length }, (_, index) => rows.get(index) ?? null),
    };
  }
  return { plan, resultOf };
}

async function attempt(context: DataContext, job: CommitJob, mayRetry: boolean): Promise<CommitResult> {
  const sent = await sendPlan(context, (planOptions) => planCommit(context, job, planOptions));
  if ("results" in sent) return sent.resultOf(sent.results);
  const [failure] = sent.failures;
  if (!failure) throw (await explainConstraint(context, sent.message, job.writes)) ?? sent.error;
  if (failure.reason === "stale")
    throw new StaleRead(job.reads?.find(({ before }) => before === failure.op)?.refusal);
  if (failure.reason === "referenced") throw await explainForeignKey(context, job.writes);
  if (failure.reason !== "conflict" || !mayRetry)
    throw atOperation(explainGuard(context, failure, job.writes, job.action), failure.op);
  const writes = await Promise.all(
    job.writes.map(async (write) => ({
      ...write,
      expected: await recheck(context, write.model, write.key, write.expected).catch((refusal: unknown) =>
        Promise.reject(atOperation(refusal, write.index)),
      ),
    })),
  );
  return attempt(context, { ...job, writes }, false);
}

/** The one way to write: guards, writes, change log and outbox as one D1 batch. All of it happens, or none. */
export async function runCommit(
  { reads: watched, ...context }: DataContext,
  operations: Operation[],
  options: CommitOptions = {},
): Promise<CommitResult> {
  const writes = await prepare(context, operations, options.action);
  const effects = operations.filter((operation) => operation.type === "effect");
  const reads = options.reads ?? (watched ? [{ before: 0, reads: [watched] }] : []);
  return attempt(context, { ...options, writes, effects, reads: operations.length > 0 ? reads : [] }, true);
}
