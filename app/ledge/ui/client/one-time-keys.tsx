import type { ReactElement } from "react";

/** If the same write is sent within this time while the first has had no answer, it counts as a retry. */
const PATIENCE_MS = 1000;

const unanswered = new Map<string, { key: string; retriesFrom: number }>();

/** `randomUUID` exists only on https and localhost. */
export function randomKey(): string {
  return Array.from(crypto.getRandomValues(new Uint32Array(4)), (part) => part.toString(36)).join("-");
}

/** Sends a write with a key that it keeps until the server has said whether it happened. */
export async function sendOnce(write: string, send: (key: string) => Promise<Response>): Promise<Response> {
  const earlier = unanswered.get(write);
  const own =
    earlier && Date.now() >= earlier.retriesFrom
      ? earlier
      : { key: randomKey(), retriesFrom: Date.now() + PATIENCE_MS };
  unanswered.set(write, own);
  try {
    const response = await send(own.key);
    if (response.status < 500 && unanswered.get(write) === own) unanswered.delete(write);
    // If another write came in between, the same write again is a new one that changes things back.
    if (response.ok)
      for (const [other, { retriesFrom }] of unanswered) if (retriesFrom === 0) unanswered.delete(other);
    return response;
  } finally {
    own.retriesFrom = 0;
  }
}

/** The writes that have had no answer, each with its key, for a draft to carry over a reload. */
export function unansweredWrites(): [write: string, key: string][] {
  return [...unanswered].map(([write, { key }]) => [write, key]);
}

export function resumeWrites(writes: ReturnType<typeof unansweredWrites> = []): void {
  for (const [write, key] of writes) unanswered.set(write, { key, retriesFrom: 0 });
}

/** A one-time key for a form that is posted without JavaScript. */
export function OneTimeKey(): ReactElement {
  return <input type="hidden" name="_once" value={randomKey()} suppressHydrationWarning />;
}
