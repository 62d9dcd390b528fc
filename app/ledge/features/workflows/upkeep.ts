import type { Ledge } from "../../core/http/context.ts";
import { logError } from "../../core/http/log-error.ts";
import type { Connection } from "../../core/sql/connection.ts";
import { DAY } from "../../core/schema/calendar.ts";
import { LedgeError } from "../../core/schema/errors.ts";
import { endRun, findInstance, launchOf, relaunch } from "./launch.ts";
import { allWorkflows } from "./registry.ts";
import { planRun } from "./start.ts";
import { runs } from "./tables.ts";
import { defineTask } from "../../core/background/define-task.ts";
import { HOURLY } from "../../core/background/schedule.ts";
import { workflowsEnv } from "./env.ts";

// What cron does for workflows. `ledge` is under no rules.

const MINUTE = 60_000;
const CHECKED_AT_ONCE = 10;
const PRUNED_AT_ONCE = 1000;

/** A failure in one run must not stop the upkeep of the others. A refusal means that the run has been handled already. */
function logUnlessRefused(error: unknown): void {
  if (!(error instanceof LedgeError)) logError(error, "workflow upkeep");
}

/** The minute is in the run's id, so cron that fires twice starts it once. */
async function startScheduled(ledge: Ledge, time: number): Promise<void> {
  const minute = Math.floor(time / MINUTE);
  const due = [...ledge.db.context.registry.get(allWorkflows).values()].filter(({ cron }) =>
    cron?.isDue(time),
  );
  const starts = due.map((workflow) =>
    planRun(
      ledge,
      workflow,
      {},
      { id: `${workflow.name.replaceAll("_", "-")}-${minute}`, startedBy: null, isAutomatic: true },
    ),
  );
  await Promise.all(
    starts.map((start) => ledge.db.commit(start, { returning: false }).catch(logUnlessRefused)),
  );
}

/** A local server forgets its instances when it stops. Runs from before it started get new ones. */
async function wakeRuns({ db }: Ledge, startedAt: number): Promise<void> {
  const filter = {
    status: { in: ["pending", "running"] },
    launchedAt: { lt: new Date(startedAt).toISOString() },
  } as const;
  const { data } = await db.list(runs, { filter, limit: 500 });
  await Promise.all(
    data.map((run) => db.commit(relaunch(run, "pending"), { returning: false }).catch(logUnlessRefused)),
  );
}

/**
 * Fails the runs whose instance Cloudflare has ended, for example for using too much CPU time, since they
 * could not record that.
 */
async function failAbandonedRuns({ db, env }: Ledge): Promise<void> {
  const ids = await db.context.connection.run<{ id: string }>(
    `select id from ledge_runs r where status = 'running' and not exists (select 1 from ledge_run_steps
       where run_id = r.id and status = 'sleeping' and output ->> '$' > ?) order by launched_at limit ${CHECKED_AT_ONCE}`,
    new Date().toISOString(),
  );
  if (ids.length === 0) return;
  const { data } = await db.list(runs, { filter: { id: { in: ids.map(({ id }) => id) } } });
  const checks = data.map(async (run) => {
    const { status, error } =
      (await (await findInstance(workflowsEnv.read(env).WORKFLOWS, launchOf(run)))?.status()) ?? {};
    if (status !== "errored" && status !== "terminated") return;
    await db.commit(endRun(run, "failed", { error: `Cloudflare ended it. ${error?.message ?? ""}`.trim() }));
  });
  await Promise.all(checks.map((check) => check.catch(logUnlessRefused)));
}

async function pruneRuns(connection: Connection, days: number, now: number): Promise<void> {
  await connection.run(
    `delete from ledge_runs where id in (select id from ledge_runs where created_at < ?1 and finished_at < ?1 limit ${PRUNED_AT_ONCE})`,
    now - days * DAY,
  );
}

export const startScheduledRuns = defineTask({
  name: "ledge.startScheduledRuns",
  schedule: "* * * * *",
  async run(args) {
    await startScheduled(args, args.scheduledTime);
    if (args.kit.env.APP_ENV === "local") await wakeRuns(args, args.kit.startedAt);
  },
});

export const checkRunningRuns = defineTask({
  name: "ledge.checkRunningRuns",
  schedule: "5-59/10 * * * *",
  run: failAbandonedRuns,
});

export const removeOldRuns = defineTask({
  name: "ledge.removeOldRuns",
  schedule: HOURLY,
  run: ({ db, kit: { env }, now }) =>
    env.HISTORY_DAYS > 0 && pruneRuns(db.context.connection, env.HISTORY_DAYS, now),
});
