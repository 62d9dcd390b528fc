import type { Json } from "../schema/types.ts";
import type { Connection } from "../sql/connection.ts";

const MINUTE = 60_000;
/** The wait after each failed attempt. When they run out, the effect has failed. */
const BACKOFF = [1, 2, 5, 15, 60, 180, 480].map((minutes) => minutes * MINUTE);
/** How long a sweep owns what it claimed: far longer than a delivery may take. */
const LEASE = 5 * MINUTE;
const CLAIMED_AT_ONCE = 5;
const MAX_ROUNDS = 8;
const KEEP_SENT = 30 * 24 * 60 * MINUTE;

/** Why an effect could not be delivered. The message is shown to admins. */
export class DeliveryError extends Error {
  override name = "DeliveryError";
  /** Trying again cannot help until someone changes something. */
  readonly permanent: boolean;
  /** How many seconds the other service asked us to wait. */
  readonly retryAfter?: number;

  constructor(
    message: string,
    { permanent = false, retryAfter }: { permanent?: boolean; retryAfter?: number } = {},
  ) {
    super(message);
    this.permanent = permanent;
    this.retryAfter = retryAfter;
  }
}

/** Delivers one effect and returns a receipt. `id` is the same on every attempt. */
export type Deliver = (effect: {
  id: string;
  target: string;
  summary: string;
  payload: Json;
}) => Promise<string>;

/** An effect as admins see it: its state, and never its payload. */
export interface OutboxEntry {
  id: string;
  kind: string;
  target: string;
  summary: string;
  state: "pending" | "sending" | "sent" | "failed";
  attempts: number;
  error: string | null;
  dueAt: number | null;
  createdAt: number;
}

interface Claimed {
  id: string;
  kind: string;
  target: string;
  summary: string;
  payload: string;
  attempts: number;
}

function isThrottle(error: unknown): boolean {
  return error instanceof DeliveryError && error.retryAfter !== undefined;
}

async function recordFailure(
  connection: Connection,
  entry: Claimed,
  error: unknown,
  now: number,
): Promise<void> {
  const known = error instanceof DeliveryError ? error : undefined;
  // A rate limit is not the effect's fault, so it does not use up an attempt.
  const attempts = entry.attempts - Number(isThrottle(error));
  const backoff = known?.permanent ? undefined : BACKOFF[isThrottle(error) ? 0 : attempts - 1];
  const dueAt = backoff === undefined ? null : now + Math.max(backoff, (known?.retryAfter ?? 0) * 1000);
  await connection.run(
    "update ledge_outbox set state = ?, due_at = ?, error = ?, attempts = ? where id = ? and state = 'sending' and attempts = ?",
    dueAt === null ? "failed" : "pending",
    dueAt,
    (error instanceof Error ? error.message : "Unknown error").slice(0, 500),
    attempts,
    entry.id,
    entry.attempts,
  );
}

/** Returns false if the other side asked for a pause. */
async function deliverClaimed(
  connection: Connection,
  entry: Claimed,
  deliver: Deliver | undefined,
  now: number,
): Promise<boolean> {
  let receipt: string;
  try {
    if (!deliver) throw new DeliveryError(`Nothing delivers "${entry.kind}".`, { permanent: true });
    receipt = await deliver({ ...entry, payload: JSON.parse(entry.payload) });
  } catch (error) {
    await recordFailure(connection, entry, error, now);
    return !isThrottle(error);
  }
  await connection.run(
    "update ledge_outbox set state = 'sent', due_at = null, payload = null, error = null, receipt = ? where id = ?",
    receipt,
    entry.id,
  );
  return true;
}

/** Delivers what is due. One UPDATE claims each entry, so two sweeps at once never take the same. */
export async function sweepOutbox(
  connection: Connection,
  deliverers: Record<string, Deliver>,
  now = Date.now(),
): Promise<void> {
  /* oxlint-disable no-await-in-loop -- small rounds keep within a provider's rate and a Worker's connections */
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const claimed = await connection.run<Claimed>(
      `update ledge_outbox set state = 'sending', attempts = attempts + 1, due_at = ?
       where id in (select id from ledge_outbox where due_at <= ? order by due_at limit ${CLAIMED_AT_ONCE})
       returning id, kind, target, summary, payload, attempts`,
      now + LEASE,
      now,
    );
    const mayGoOn = await Promise.all(
      claimed.map((entry) => deliverClaimed(connection, entry, deliverers[entry.kind], now)),
    );
    if (claimed.length < CLAIMED_AT_ONCE || mayGoOn.includes(false)) return;
  }
  /* oxlint-enable no-await-in-loop */
}

/** Makes a failed or waiting entry due now, with a fresh run of attempts. False if it is sent or being sent. */
export async function retryEffect(connection: Connection, id: string): Promise<boolean> {
  const updated = await connection.run(
    "update ledge_outbox set state = 'pending', attempts = 0, due_at = ? where id = ? and state in ('pending', 'failed') returning id",
    Date.now(),
    id,
  );
  return updated.length > 0;
}

/** The newest entries of some kinds in each of the given states, newest first. */
export async function listOutbox(
  connection: Connection,
  kinds: string[],
  states: OutboxEntry["state"][],
  limit: number,
): Promise<OutboxEntry[]> {
  const text = `select id, kind, target, summary, state, attempts, error, due_at as dueAt, created_at as createdAt
    from ledge_outbox where state = ? and kind in (select value from json_each(?)) order by created_at desc limit ${limit}`;
  const byState = await connection.batch<OutboxEntry>(
    states.map((state) => ({ text, params: [state, JSON.stringify(kinds)] })),
  );
  return byState
    .flat()
    .toSorted((a, b) => b.createdAt - a.createdAt)
    .slice(0, limit);
}

export async function pruneOutbox(connection: Connection, now: number): Promise<void> {
  await connection.run("delete from ledge_outbox where state = 'sent' and created_at < ?", now - KEEP_SENT);
}
