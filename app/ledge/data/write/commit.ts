import { and } from "../../access/sql.ts";
import { LedgeError } from "../../schema/errors.ts";
import type { Row, Stored } from "../../schema/types.ts";
import type { ResultRow } from "../connection.ts";
import type { ActionRule } from "../model.ts";
import type { Effect, Operation } from "../operations.ts";
import type { Reach } from "../reach.ts";
import { project } from "../read/projection.ts";
import { readRecord } from "../read/record.ts";
import { decodeRowKey, from, hasKey, rowNotFound } from "../rows.ts";
import { recheck } from "./expectations.ts";
import { explainConstraint, explainForeignKey, explainGuard } from "./explain.ts";
import { guardChecks, guardLastRow, guardOrphans } from "./final-guards.ts";
import { guardAction } from "./guards.ts";
import { Plan, readFailure } from "./plan.ts";
import { type PreparedWrite, prepareWrite } from "./prepare.ts";
import { type PlannedStep, planStep } from "./statements.ts";
import { groupIntoSteps } from "./steps.ts";

/** What a commit did. */
export interface CommitResult {
  /** Its id in the change log. */
  commit: string;
  /** For each operation, the row as it now stands. Null for a delete, an effect, or a row that the caller may not read. */
  rows: (Row | null)[];
}

/** The action that a commit carries out, whose verb authorises it. */
export interface Authority {
  action: ActionRule;
  key?: Stored[];
}

interface Job extends Partial<Authority> {
  writes: PreparedWrite[];
  effects: Effect[];
}

async function prepare(reach: Reach, operations: Operation[], action?: ActionRule): Promise<PreparedWrite[]> {
  const earlier = new Map<Operation, number>();
  const writes: PreparedWrite[] = [];
  for (const [index, operation] of operations.entries()) {
    if (operation.type === "effect") continue;
    try {
      writes.push(prepareWrite(reach, operation, index, earlier, action));
    } catch (error) {
      // Even a caller with no such grant is told "not found" about a row that they may not read.
      const model = reach.models.get(operation.table);
      const isForbidden = error instanceof LedgeError && error.problem.status === 403;
      if (!isForbidden || !model || operation.key === undefined || action) throw error;
      const key = decodeRowKey(model, operation.key);
      // oxlint-disable-next-line no-await-in-loop -- the loop ends here
      throw key && (await readRecord(reach, model, key)) ? error : rowNotFound(model);
    }
    earlier.set(operation, index);
  }
  return writes;
}

function planEffects(plan: Plan, effects: Effect[]): void {
  const { sql } = plan.rules;
  for (const { kind, target, summary, payload } of effects) {
    const values = [crypto.randomUUID(), kind, summary, JSON.stringify(payload)].map((one) => sql.bind(one));
    const to =
      typeof target === "string"
        ? sql.bind(target)
        : `email from ledge_users where id = ${sql.bind(target.userId)} and not suspended`;
    plan.add(
      `insert into ledge_outbox (id, kind, summary, payload, commit_id, state, attempts, due_at, created_at, target) select ${values.join(", ")}, ${plan.commit}, 'pending', 0, ${plan.at}, ${plan.at}, ${to}`,
    );
  }
}

/** Reads a step's rows back in the same batch. Returns how to file them by operation. */
function planResult(
  plan: Plan,
  { write, inputs, log }: PlannedStep,
): (results: ResultRow[][]) => [number, Row][] {
  const { rules } = plan;
  if (write.type === "delete" || !rules.rights(write.model).may("read")) return () => [];
  const row = rules.open(write.model.table.name);
  const { select, toRow } = project(rules, row, { editable: true });
  const op = select.add(write.type === "create" ? "l.op" : inputs.op);
  const newKey = write.model.keyFields.map((field, index) => inputs.values.get(field) ?? inputs.key(index));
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

async function attempt(reach: Reach, job: Job): Promise<CommitResult> {
  const commit = crypto.randomUUID();
  const plan = new Plan(reach, commit, job.action);
  if (job.action && job.key) guardAction(plan, job.action, job.key);
  const steps = groupIntoSteps(job.writes).map((step) => planStep(plan, step));
  for (const step of steps) guardChecks(plan, step);
  const touched = new Set(steps.flatMap(({ log }) => log.models()));
  for (const [index, model] of [...reach.models.values()].entries()) {
    if (touched.has(model)) guardLastRow(plan, model, index);
  }
  guardOrphans(plan, steps);
  planEffects(plan, job.effects);
  // Nobody reads the rows of an action on a whole table, and there can be thousands.
  const readers = (job.action?.onRow === false ? [] : steps).map((step) => planResult(plan, step));

  const results = await reach.connection.batch(plan.statements);
  const rows = new Map(readers.flatMap((read) => read(results)));
  const length = job.writes.length + job.effects.length;
  return { commit, rows: Array.from({ length }, (_, index) => rows.get(index) ?? null) };
}

async function attemptAndExplain(reach: Reach, job: Job, mayRetry: boolean): Promise<CommitResult> {
  try {
    return await attempt(reach, job);
  } catch (error) {
    const message = error instanceof Error ? error.message : "";
    const failure = readFailure(message);
    if (!failure) throw (await explainConstraint(reach, message, job.writes)) ?? error;
    if (failure.reason === "referenced") throw await explainForeignKey(reach, job.writes);
    if (failure.reason !== "conflict" || !mayRetry)
      throw explainGuard(reach, failure, job.writes, job.action);
    const writes = await Promise.all(
      job.writes.map(async (write) => ({
        ...write,
        expected: await recheck(reach, write.model, write.key, write.expected),
      })),
    );
    return attemptAndExplain(reach, { ...job, writes }, false);
  }
}

/** The one way to write: guards, writes, change log and outbox as one D1 batch. All of it happens, or none. */
export async function runCommit(
  reach: Reach,
  operations: Operation[],
  authority?: Authority,
): Promise<CommitResult> {
  const writes = await prepare(reach, operations, authority?.action);
  const effects = operations.filter((operation) => operation.type === "effect");
  return attemptAndExplain(reach, { ...authority, writes, effects }, true);
}
