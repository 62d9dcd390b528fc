import { DAY } from "../../schema/calendar.ts";
import type { Connection } from "../../sql/connection.ts";
import { ACTION_GUARD, type CommitPlan } from "./plan.ts";

/** Makes the commits of one request happen once, however often that request is sent. */
export interface IdempotencyKey {
  /** Tells this sending from the others. */
  readonly id: string;
  /** Set once the request has shown one. */
  key?: string;
  /** Of what the request asks for, so that a key cannot pass another write off as done. */
  checksum?: () => string;
  hasCommitted?: boolean;
}

export function planIdempotencyKey(plan: CommitPlan, idempotency: IdempotencyKey | undefined): void {
  if (!idempotency?.key) return;
  const [key, id, checksum] = [idempotency.key, idempotency.id, idempotency.checksum?.() ?? null].map(
    (value) => plan.rules.sql.bind(value),
  );
  const isTaken = `exists (select 1 from ledge_requests where key = ${key} and id <> ${id})`;
  plan.guard([[isTaken, "repeated"]], ACTION_GUARD);
  plan.add(
    `insert or ignore into ledge_requests (key, id, checksum, commit_id, at) values (${key}, ${id}, ${checksum}, ${plan.commit}, ${plan.at})`,
  );
}

export async function pruneRequests(connection: Connection, now: number): Promise<void> {
  await connection.run("delete from ledge_requests where at < ?", now - DAY);
}
