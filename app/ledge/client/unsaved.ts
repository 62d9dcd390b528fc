import { createContext, use, useEffect, useState } from "react";
import { useLatest } from "./hooks.ts";

/** Whether edits would be lost: by going to this path or, given none, by closing. */
type Check = (nextPath?: string) => boolean;

/** Knows whether any form inside some part of the page has edits that closing it would lose. */
export class UnsavedScope {
  private readonly checks = new Set<Check>();

  watch(check: Check): () => void {
    this.checks.add(check);
    return () => void this.checks.delete(check);
  }

  hasUnsaved(nextPath?: string): boolean {
    return [...this.checks].some((check) => check(nextPath));
  }
}

export const UnsavedContext = createContext<UnsavedScope | undefined>(undefined);

export function confirmDiscard(): boolean {
  return window.confirm("You have unsaved changes. Discard them?");
}

/** Makes leaving the page, or closing the card, ask first while `isUnsaved` says so. */
export function useUnsaved(isUnsaved: Check): void {
  const scope = use(UnsavedContext);
  const latest = useLatest(isUnsaved);
  useEffect(() => scope?.watch((nextPath) => latest.current(nextPath)), [scope, latest]);
}

/** A scope inside the surrounding one. Its forms outlast a move to `ownPath`, or to any path below it. */
export function useUnsavedScope(ownPath?: string): UnsavedScope {
  const [scope] = useState(() => new UnsavedScope());
  useUnsaved((nextPath) => {
    const stays = ownPath !== undefined && `${nextPath}/`.startsWith(`${ownPath}/`);
    return !stays && scope.hasUnsaved(nextPath);
  });
  return scope;
}
