import { DAY } from "../../core/schema/calendar.ts";
import { isRecord } from "../../core/schema/values.ts";
import { DRAFT_PREFIX, draftKeysIn, watchSignOut, withStorage } from "./draft-session.ts";
import { randomKey, resumeWrites, unansweredWrites } from "./one-time-keys.tsx";

/** No longer than the uploads of an unsent stored form are kept. */
const LIFETIME = 7 * DAY;
/** A tab that crashed never closed its draft, so after this long without an edit another tab may take it. */
const OPEN_FOR = DAY / 24;
/** A fifth of what browsers give a site. */
const MAX_CHARACTERS = 1_000_000;
const TAB_KEY = "ledge.tab";

interface Stored<Draft> {
  draft: Draft;
  at: number;
  /** Whether its form is on the screen in some tab. */
  isOpen: boolean;
  /** So that repeating a save whose answer was lost does not write twice. */
  writes: ReturnType<typeof unansweredWrites>;
}

let tab: string | undefined;

/** The same after a reload. */
function tabId(): string {
  tab ??= withStorage(() => sessionStorage.getItem(TAB_KEY)) ?? randomKey();
  withStorage(() => sessionStorage.setItem(TAB_KEY, tab ?? ""));
  return tab;
}

/** What is stored under a key, unless it is damaged or too old, in which case it is removed. */
// oxlint-disable-next-line typescript/no-unnecessary-type-parameters -- only the caller knows what it stored
export function readStored<Entry extends { at: number }>(key: string): Entry | undefined {
  const entry = withStorage((storage): Entry | null => JSON.parse(storage.getItem(key) ?? "null"));
  if (entry && Date.now() - entry.at < LIFETIME) return entry;
  withStorage((storage) => storage.removeItem(key));
  return undefined;
}

/** The place in storage of one form's draft, for one user in one tab. */
export class DraftSlot<Draft extends object> {
  private readonly prefix: string;
  private readonly key: string;
  private readonly hasSignedOut = watchSignOut();
  private draft: Draft | null = null;
  /** Whether storage holds the last draft that was set. */
  isKept = true;

  constructor(owner: string, name: string) {
    this.prefix = DRAFT_PREFIX + JSON.stringify([owner, name]);
    this.key = this.prefix + tabId();
  }

  /** This tab's draft or else the newest that another tab has left, which becomes this tab's. */
  take(): Draft | undefined {
    const all = (withStorage(draftKeysIn) ?? []).flatMap((key) => {
      const stored = readStored<Stored<Draft>>(key);
      return key.startsWith(this.prefix) && stored && isRecord(stored.draft) ? { ...stored, key } : [];
    });
    const left = all.filter(({ isOpen, at }) => !isOpen || Date.now() - at > OPEN_FOR);
    const found = all.find(({ key }) => key === this.key) ?? left.toSorted((a, b) => b.at - a.at)[0];
    if (!found) return undefined;
    resumeWrites(found.writes);
    withStorage((storage) => storage.removeItem(found.key));
    this.set(found.draft);
    return found.draft;
  }

  /** Null removes it. */
  set(draft: Draft | null): void {
    this.draft = draft;
    this.write(true);
  }

  /** Stores the draft again. One that is not open may be taken by another tab. */
  write(isOpen: boolean): void {
    const { draft, key } = this;
    const text = draft && JSON.stringify({ draft, at: Date.now(), isOpen, writes: unansweredWrites() });
    const store = (storage: Storage): boolean => {
      if (!text || text.length > MAX_CHARACTERS || this.hasSignedOut()) return false;
      storage.setItem(key, text);
      return true;
    };
    const isStored = withStorage(store) ?? false;
    // An older draft must not come back as if it were the last.
    if (!isStored) withStorage((storage) => storage.removeItem(key));
    this.isKept = isStored || !draft;
  }
}
