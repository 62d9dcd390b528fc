import { createContext, use, useEffect, useState } from "react";
import { useLatest } from "./hooks.ts";

/** Knows whether any form inside some part of the page has edits that closing it would lose. */
export class UnsavedScope {
  private readonly checks = new Set<() => boolean>();
  private readonly parent?: UnsavedScope;

  constructor(parent?: UnsavedScope) {
    this.parent = parent;
  }

  watch(isUnsaved: () => boolean): () => void {
    this.checks.add(isUnsaved);
    const unwatchParent = this.parent?.watch(isUnsaved);
    return () => {
      this.checks.delete(isUnsaved);
      unwatchParent?.();
    };
  }

  hasUnsaved(): boolean {
    return [...this.checks].some((isUnsaved) => isUnsaved());
  }
}

export const UnsavedContext = createContext<UnsavedScope | undefined>(undefined);

export function confirmDiscard(): boolean {
  return window.confirm("You have unsaved changes. Discard them?");
}

export function useUnsavedScope(): UnsavedScope {
  const parent = use(UnsavedContext);
  const [scope] = useState(() => new UnsavedScope(parent));
  return scope;
}

/** Makes leaving the page, or closing the card, ask first while `isUnsaved` says so. */
export function useUnsaved(isUnsaved: () => boolean): void {
  const scope = use(UnsavedContext);
  const latest = useLatest(isUnsaved);
  useEffect(() => scope?.watch(() => latest.current()), [scope, latest]);
}
