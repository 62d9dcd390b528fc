import { pruneSignIns } from "../core/auth/sign-in.tsx";
import { pruneLimits } from "../core/http/rate-limit.ts";
import { pruneHistory } from "../core/data/history/history.ts";
import { pruneOutbox } from "../core/data/outbox.ts";
import { pruneRequests } from "../core/data/write/idempotency.ts";
import { pruneObjects } from "../features/files/objects.ts";
import { SYSTEM } from "../features/workflows/carry-run.ts";
import { failAbandonedRuns, pruneRuns, startScheduled, wakeRuns } from "../features/workflows/upkeep.ts";
import { type Invocation, sweep, backgroundContext } from "./app.ts";

async function tidyUp(
  { connection, settings: { HISTORY_DAYS, FILES } }: Invocation,
  now: number,
): Promise<void> {
  if (HISTORY_DAYS > 0)
    await Promise.all([pruneHistory, pruneRuns].map((prune) => prune(connection, HISTORY_DAYS, now)));
  await pruneObjects(connection, FILES, now);
  await Promise.all(
    [pruneOutbox, pruneLimits, pruneSignIns, pruneRequests].map((prune) => prune(connection, now)),
  );
}

/** What cron does each minute. */
export async function runScheduled(invocation: Invocation, scheduledTime: number): Promise<void> {
  const now = Math.max(scheduledTime, Date.now());
  const ledge = backgroundContext(invocation)(SYSTEM);
  const minute = new Date(scheduledTime).getUTCMinutes();
  // In case a commit's own signal was lost.
  ledge.kit.signalHub();
  await startScheduled(ledge, scheduledTime);
  if (invocation.settings.APP_ENV === "local") await wakeRuns(ledge, invocation.app.firstInvokedAt ?? now);
  // Tidying up scans tables, which once an hour is plenty. It comes before mail, which can use up a run's queries.
  if (minute === 0) await tidyUp(invocation, now);
  if (minute % 10 === 5) await failAbandonedRuns(ledge);
  await sweep(invocation, now);
}
