import { useEffect, useRef, useState } from "react";
import { ownerOf } from "./draft-session.ts";
import { DraftSlot } from "./draft-store.ts";
import { useLatest } from "./hooks.ts";
import type { DraftControl } from "./unsaved.ts";
import { useViewer } from "./viewer.ts";

/** The names in use on this page. Forms that would share one are numbered in the order in which they appear. */
const openNames = new Set<string>();

function claim(name: string, count = 1): string {
  const numbered = count === 1 ? name : `${name} #${count}`;
  if (openNames.has(numbered)) return claim(name, count + 1);
  openNames.add(numbered);
  return numbered;
}

interface DraftOptions<Draft> {
  /** Undefined keeps no draft. */
  name: string | undefined;
  /** What is unsaved now, as JSON data, or null if nothing is. */
  draft: Draft | null;
  /** Puts a stored draft into the form. */
  restore: (draft: Draft) => void;
  /** Looks elsewhere, if nothing is stored under `name`. */
  fallback?: () => Draft | undefined;
  /** Asked once the form has gone: whether it was closed on purpose. */
  wasClosed?: () => boolean;
}

export interface DraftState extends Required<DraftControl> {
  /** Whether the edits came from storage, or could not be put there. */
  status?: "restored" | "refused";
  /** Whether the form is on the screen. */
  isOpen: () => boolean;
  /** Removes the draft at once, since a form may be gone before it renders its save. */
  clear: () => void;
}

/** Keeps a form's unsaved work in this browser for the signed-in user, and restores it when the form next opens. */
export function useDraft<Draft extends object>(options: DraftOptions<Draft>): DraftState {
  const { name } = options;
  const owner = ownerOf(useViewer());
  const latest = useLatest(options);
  const live = useRef<{ slot?: DraftSlot<Draft>; isOpen?: boolean; isAbandoned?: boolean }>({});
  const [opened, setOpened] = useState<{ slot: DraftSlot<Draft>; step: "found" | "ready"; found?: Draft }>();
  const [status, setStatus] = useState<DraftState["status"]>();

  useEffect(() => {
    if (name === undefined) return undefined;
    const claimed = claim(name);
    const slot = new DraftSlot<Draft>(owner, claimed);
    const own = { slot, isOpen: true, isAbandoned: false };
    live.current = own;
    // oxlint-disable-next-line react/set-state-in-effect -- the server's page cannot know this browser's storage
    setOpened({ slot, step: "found", found: slot.take() });
    const dropIfClosed = (): void => {
      if (live.current === own && latest.current.wasClosed?.()) slot.set(null);
    };
    const follow = ({ type }: Event): void => slot.write(type === "pageshow");
    for (const type of ["pagehide", "pageshow"]) window.addEventListener(type, follow);
    return () => {
      for (const type of ["pagehide", "pageshow"]) window.removeEventListener(type, follow);
      openNames.delete(claimed);
      own.isOpen = false;
      if (own.isAbandoned) slot.set(null);
      else slot.write(false);
      // By then, a form around this one has gone too, if it is going.
      queueMicrotask(dropIfClosed);
    };
  }, [owner, name, latest]);

  const text = JSON.stringify(options.draft);
  useEffect(() => {
    if (!opened || opened.slot !== live.current.slot) return;
    const { slot, step } = opened;
    // Restoring waits for a second render, by which the form knows all its inputs.
    if (step === "found") {
      const found = opened.found ?? latest.current.fallback?.();
      if (found) latest.current.restore(found);
      // oxlint-disable-next-line react/set-state-in-effect -- as above
      setStatus(found && "restored");
      setOpened({ slot, step: "ready" });
      return;
    }
    const draft: Draft | null = JSON.parse(text);
    slot.set(draft);
    live.current.isAbandoned = false;
    setStatus((last) => (slot.isKept ? (draft && last === "restored" ? last : undefined) : "refused"));
  }, [opened, text, latest]);

  return {
    status,
    isOpen: () => live.current.isOpen ?? false,
    isKept() {
      // Storage may have changed since the last edit.
      live.current.slot?.write(true);
      return live.current.slot?.isKept ?? false;
    },
    abandon: () => void (live.current.isAbandoned = true),
    clear: () => live.current.slot?.set(null),
  };
}
