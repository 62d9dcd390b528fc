import type { Caller } from "../../core/access/roles.ts";
import { users } from "../../core/auth/tables.ts";
import { Database } from "../../core/data/database.ts";
import type { DataContext } from "../../core/data/context.ts";
import { LedgeError } from "../../core/schema/errors.ts";
import type { RecordId } from "./protocol.ts";
import type { Subscriber } from "./subscriber.ts";

const MAX_NAMED = 20;

export function sameRecord(a: RecordId | undefined, b: RecordId): boolean {
  return a?.table === b.table && a.key === b.key;
}

function orNothing(error: unknown): undefined {
  if (error instanceof LedgeError) return undefined;
  throw error;
}

/** Tells everyone who has a record open, and may read it, who else has. */
export async function announcePresence(
  context: Omit<DataContext, "caller">,
  record: RecordId,
  callers: Map<Subscriber, Caller>,
): Promise<void> {
  const viewers = [...callers]
    .filter(([{ state }, { user }]) => user && sameRecord(state.open, record))
    .slice(0, MAX_NAMED)
    .map(([subscriber, caller]) => ({
      subscriber,
      db: new Database({ ...context, caller }),
      personId: (caller.impersonator ?? caller.user)?.id ?? "",
    }));
  const filter = { id: { in: viewers.map(({ personId }) => personId) } };
  const checked = await Promise.all(
    viewers.map(async (viewer) => {
      const [row, people] = await Promise.all([
        viewer.db.get(record.table, record.key).catch(orNothing),
        viewers.length > 1 ? viewer.db.list(users, { filter, fields: ["name"] }).catch(orNothing) : undefined,
      ]);
      return row ? [{ ...viewer, people: people?.data ?? [] }] : [];
    }),
  );
  const present = checked.flat();
  for (const { subscriber, personId, people } of present) {
    const others = new Set(present.map((other) => other.personId).filter((id) => id !== personId));
    const names = [...others].map((id) => people.find(({ _key }) => _key === id)?.name ?? null);
    subscriber.send({ present: record, names });
  }
}
