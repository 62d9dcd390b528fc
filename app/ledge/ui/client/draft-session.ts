import { randomKey } from "./one-time-keys.tsx";
import { preferenceCookie, type Viewer } from "./viewer.ts";

// Drafts are valid while a random id in this cookie matches its copy in storage. Signing out deletes the
// cookie, so that the next page removes them all, and no tab that is still open can store another.

export const DRAFTS_COOKIE = "ledge.drafts";

/** What the storage key of every draft starts with. */
export const DRAFT_PREFIX = "ledge.draft.";

/** Storage can be full or switched off, and the page must work all the same. */
export function withStorage<T>(work: (storage: Storage) => T): T | undefined {
  try {
    return work(localStorage);
  } catch {
    return undefined;
  }
}

export function draftKeysIn(storage: Storage): string[] {
  return Object.keys(storage).filter((key) => key.startsWith(DRAFT_PREFIX));
}

/** Whose drafts this page uses. An admin who views the app as a user gets neither's own drafts. */
export function ownerOf({ user, impersonator }: Viewer): string {
  return `${user?.id ?? ""}/${impersonator?.id ?? ""}`;
}

function idInCookie(): string | undefined {
  return /(?:^|; )ledge\.drafts=([^;]+)/.exec(document.cookie)?.[1];
}

let sessionId: string | undefined;

/** Removes the drafts from before a sign-out, and lets this page store new ones. */
export function startDraftSession(): void {
  const id = (sessionId = idInCookie() ?? randomKey());
  document.cookie = preferenceCookie(DRAFTS_COOKIE, id);
  withStorage((storage) => {
    if ((storage.getItem(DRAFTS_COOKIE) ?? id) !== id)
      for (const key of draftKeysIn(storage)) storage.removeItem(key);
    storage.setItem(DRAFTS_COOKIE, id);
  });
}

/** Returns a function that tells whether anyone has signed out since now. */
export function watchSignOut(): () => boolean {
  const id = sessionId;
  return () => idInCookie() !== id;
}
