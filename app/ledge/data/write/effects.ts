import type { Effect } from "../operations.ts";
import type { Plan } from "./plan.ts";

/** Keeps each statement's JSON parameter well below D1's 2 MB for a string. */
const MAX_CHARACTERS = 500_000;

/** Puts a commit's effects in the outbox. One for a user who is gone or suspended is dropped. */
export function planEffects(plan: Plan, effects: Effect[]): void {
  const batches: string[][] = [];
  let size = Infinity;
  for (const { kind, target, summary, payload } of effects) {
    const to = typeof target === "string" ? { target } : target;
    const entry = JSON.stringify({
      id: crypto.randomUUID(),
      kind,
      summary,
      payload: JSON.stringify(payload),
      ...to,
    });
    if (size + entry.length > MAX_CHARACTERS) {
      batches.push([]);
      size = 0;
    }
    batches.at(-1)?.push(entry);
    size += entry.length;
  }
  for (const batch of batches) {
    plan.add(
      `insert into ledge_outbox (id, kind, summary, payload, commit_id, state, attempts, due_at, created_at, target)
       select * from (select value ->> 'id', value ->> 'kind', value ->> 'summary', value ->> 'payload', ${plan.commit}, 'pending', 0, ${plan.at}, ${plan.at},
         coalesce(value ->> 'target', (select email from ledge_users where id = value ->> 'userId' and not suspended)) as target
       from json_each(${plan.rules.sql.bind(`[${batch.join(",")}]`)})) where target is not null`,
    );
  }
}
