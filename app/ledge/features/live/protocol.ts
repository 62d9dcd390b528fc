import type { LiveEvent, Reload } from "../../core/schema/live-events.ts";

/** Closes a socket whose sign-in has ended, or has become someone else's. */
export const SIGNED_OUT = 4401;

export const LIMITS = {
  messageBytes: 4096,
  messagesInTenSeconds: 200,
  subscriptions: 50,
  /** Sockets of one user, or of one network's visitors. */
  sockets: 1000,
  /** Rows of one table in one commit. More arrive as a reload notice. */
  commitRows: 100,
  /** How many changes, in all tables, a client may have missed. */
  backlog: 1000,
  /** A row whose JSON is longer arrives as a reload notice. */
  eventCharacters: 256_000,
};

export interface RecordId {
  table: string;
  key: string;
}

/** What a client may send. `open` says which record it has open. */
export type ClientMessage =
  | { subscribe: string; since?: number }
  | { unsubscribe: string }
  | { open: RecordId | null };

export type HubMessage =
  | LiveEvent
  | Reload
  | { subscribed: string; seq: number }
  /** The others who have the record open. A name is null where the subscriber may not read it. */
  | { present: RecordId; names: (string | null)[] }
  | { error: string; status: number; table?: string };
