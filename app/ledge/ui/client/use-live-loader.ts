import { useRef } from "react";
import { useRevalidator } from "react-router";
import { useLive, useThrottled } from "./use-live.ts";
import { useViewer } from "./viewer.ts";

/** Loads the page's data again when a table changes, for a screen that shows more than its rows. */
export function useLiveLoader(table: string, interval?: number): void {
  const { revalidate } = useRevalidator();
  const { seq } = useViewer().context;
  const heard = useRef(0);
  // The viewer's own writes have loaded them already.
  const reload = useThrottled(() => heard.current > seq && revalidate(), interval);
  useLive(table, (message) => {
    heard.current = Math.max(message.seq, "reload" in message ? seq + 1 : 0);
    reload();
  });
}
