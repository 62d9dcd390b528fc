import { type Deliver, sweepOutbox } from "../data/outbox.ts";
import type { Ledge } from "../http/context.ts";
import { allEffects } from "./define-effect.ts";

/** Delivers what is due in the outbox. `ledge` is under no rules. */
export function deliverEffects(ledge: Ledge, now?: number): Promise<void> {
  const { connection, registry } = ledge.db.context;
  const deliverers = [...registry.get(allEffects)].map(([name, kind]): [string, Deliver] => [
    name,
    async (entry) => {
      const receipt = await kind.deliver({ ...ledge, ...entry });
      return typeof receipt === "string" ? receipt : "";
    },
  ]);
  return sweepOutbox(connection, Object.fromEntries(deliverers), now);
}
