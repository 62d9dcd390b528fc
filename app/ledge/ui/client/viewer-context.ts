import type { Scope } from "../../core/access/roles.ts";
import type { Json } from "../../core/schema/types.ts";

export interface Notification {
  id: number;
  title: string;
  body: string | null;
  href: string | null;
  createdAt: string;
  /** Whether this user has read it. */
  read: boolean;
}

/** What is addressed to the caller, and what they have chosen. It stays empty unless a loader named "context" fills it. */
export interface UserContext {
  userPreferences: Record<string, Json>;
  /** Those that are not disabled. */
  userScopes: Scope[];
  /** The latest 30, newest first. */
  notifications: Notification[];
  /** The names of those that are on. */
  flags: string[];
  /** Where the change log stood. Live updates go on from here. */
  seq: number;
}

export const EMPTY_CONTEXT: UserContext = {
  userPreferences: {},
  userScopes: [],
  notifications: [],
  flags: [],
  seq: 0,
};
