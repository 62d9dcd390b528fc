import type { ChangeNotice, Ledge } from "../http/context.ts";

/** What `defineChangeListener` returns. */
export interface ChangeListener {
  readonly ledge: "changeListener";
  readonly listen: (ledge: Ledge, notice: ChangeNotice) => Promise<void>;
}

/** Calls `listen` after each commit, without delaying the response. Cron also calls it each minute, in case a call was lost. */
export function defineChangeListener(listen: ChangeListener["listen"]): ChangeListener {
  return { ledge: "changeListener", listen };
}

export function announceChange(ledge: Ledge, notice: ChangeNotice = {}): void {
  for (const { listen } of ledge.db.context.registry.all<ChangeListener>("changeListener"))
    ledge.waitUntil(listen(ledge, notice));
}
