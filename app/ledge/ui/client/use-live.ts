import { useEffect, useRef } from "react";
import { matchesTable } from "../../core/schema/names.ts";
import { useLatest } from "./hooks.ts";
import { type LiveListener, subscribeToTable } from "./live-transport.ts";
import { useViewer } from "./viewer.ts";
import { type Panel, useDefinitions } from "./definitions.ts";

/** Long enough for the rest of a commit's events to arrive. */
const SETTLE_MS = 50;

/**
 * Calls `listener` with a table's changes since the page's data were loaded. Pass those data as `loaded`, so
 * that it starts again when they change.
 */
export function useLive(table: string | undefined, listener: LiveListener, loaded?: unknown): void {
  const latest = useLatest({ listener, viewer: useViewer() });
  // A virtual table has no changes of its own, and the rows of the table behind it have another shape.
  const behind = useDefinitions<Panel<{ liveTable?: string }>>("panel").find(
    (panel) => panel.options.liveTable && matchesTable(panel.table, table ?? ""),
  )?.options.liveTable;
  useEffect(() => {
    if (table === undefined) return undefined;
    const { user, context } = latest.current.viewer;
    return subscribeToTable(behind ?? table, { userId: user?.id, seq: context.seq }, (message) =>
      latest.current.listener(behind ? { reload: table, seq: message.seq } : message),
    );
    // oxlint-disable-next-line react/exhaustive-effect-dependencies -- new data start from a new place in the log
  }, [table, behind, loaded, latest]);
}

/** Returns a function that runs `work` soon, and however often it is called, at most once in `interval`. */
export function useThrottled(work: () => unknown, interval = 1000): () => void {
  const latest = useLatest(work);
  const pace = useRef<{ ranAt: number; timer?: ReturnType<typeof setTimeout> }>({ ranAt: 0 });
  useEffect(() => {
    const own = pace.current;
    return () => {
      clearTimeout(own.timer);
      own.timer = undefined;
    };
  }, []);
  return () => {
    pace.current.timer ??= setTimeout(
      () => {
        Object.assign(pace.current, { ranAt: Date.now(), timer: undefined });
        latest.current();
      },
      Math.max(SETTLE_MS, pace.current.ranAt + interval - Date.now()),
    );
  };
}
