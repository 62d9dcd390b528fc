type Release = () => void;

export interface Lock {
  isLocked: () => boolean;
  subscribe: (notify: () => void) => () => void;
  /** Stays locked while the work's promise is pending or it holds the lock. If it throws, its holds end. */
  run: (work: (hold: () => Release) => unknown, onError: (error: unknown) => void) => void;
}

export function createLock(): Lock {
  const holds = new Set<Release>();
  const listeners = new Set<() => void>();
  function changed(): void {
    for (const notify of listeners) notify();
  }
  return {
    isLocked: () => holds.size > 0,
    subscribe(notify) {
      listeners.add(notify);
      return () => listeners.delete(notify);
    },
    run(work, onError) {
      const own: Release[] = [];
      function hold(): Release {
        const release = (): void => {
          if (holds.delete(release)) changed();
        };
        own.push(release);
        holds.add(release);
        changed();
        return release;
      }
      function fail(error: unknown): void {
        for (const release of own) release();
        onError(error);
      }
      try {
        const result = work(hold);
        if (result instanceof Promise) result.then(hold(), fail);
      } catch (error) {
        fail(error);
      }
    },
  };
}
