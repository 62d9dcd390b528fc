import type { LiveEvent, Reload } from "../../core/schema/live-events.ts";

export type LiveListener = (update: LiveEvent | Reload) => void;

/** Calls `listener` with a table's changes after `from.seq`, and returns how to stop. */
type Subscribe = (
  table: string,
  from: { userId?: string; seq?: number },
  listener: LiveListener,
) => () => void;

let transport: Subscribe | undefined;

/** Says how the browser hears of changes. It takes effect at once, because code outside React subscribes too. */
export function defineLiveTransport(subscribe: Subscribe): { readonly ledge: "liveTransport" } {
  transport = subscribe;
  return { ledge: "liveTransport" };
}

/** Without a transport, nothing is ever heard. */
export const subscribeToTable: Subscribe = (table, from, listener) =>
  transport?.(table, from, listener) ?? (() => {});
