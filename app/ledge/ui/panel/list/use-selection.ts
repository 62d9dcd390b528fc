import { useRef, useState } from "react";
import type { Row } from "../../../core/schema/types.ts";

/** The rows that are ticked: some by key, or all that match, loaded or not. */
export interface Selection {
  keys: string[] | "all";
  isAny: boolean;
  has: (key: string) => boolean;
  /** With `extend`, also the rows since the last one that was toggled. */
  toggle: (key: string, extend: boolean) => void;
  toggleLoaded: () => void;
  selectAll: () => void;
  clear: () => void;
}

export function useSelection(rows: Row[]): Selection {
  const [ticked, setTicked] = useState<ReadonlySet<string> | "all">(new Set());
  const last = useRef<string>(undefined);
  const loaded = rows.map(({ _key }) => _key);
  const has = (key: string): boolean => ticked === "all" || ticked.has(key);
  const isAny = ticked === "all" || ticked.size > 0;
  return {
    keys: ticked === "all" ? ticked : [...ticked],
    isAny,
    has,
    toggle(key, extend) {
      const [at, from] = [loaded.indexOf(key), loaded.indexOf(last.current ?? key)];
      const range = new Set(
        extend && from >= 0 ? loaded.slice(Math.min(at, from), Math.max(at, from) + 1) : [key],
      );
      const before = ticked === "all" ? new Set(loaded) : ticked;
      last.current = key;
      setTicked(has(key) ? before.difference(range) : before.union(range));
    },
    toggleLoaded: () => setTicked(new Set(isAny ? [] : loaded)),
    selectAll: () => setTicked("all"),
    clear: () => setTicked(new Set()),
  };
}
