/** The roles that a user can have. Each holds the grants of those before it, and of visitors. */
export const USER_ROLES = ["reader", "author", "editor", "admin"] as const;

export const ROLES = ["visitor", ...USER_ROLES] as const;

/** A user's role, or "visitor" for someone who is signed out. */
export type Role = (typeof ROLES)[number];

/** A named permission that a user holds for one team or, with none, globally. */
export interface Scope {
  name: string;
  teamId: string | null;
}

export interface ScopeOptions {
  /** Asks for every scope of the list, rather than any. */
  all?: boolean;
  /** The team that it must be held for, unless it is global. The user's own by default; null asks for a global one. */
  team?: string | null;
}

/** Someone who is signed in. */
export interface User {
  id: string;
  name: string;
  email: string;
  role: (typeof USER_ROLES)[number];
  teamId: string | null;
  scopes: Scope[];
}

/** On whose authority rows are read and written. */
export interface Caller {
  user: User | null;
  /** The admin who is viewing the app as `user`. */
  impersonator?: User;
  /** Set by a token that may only read. */
  readOnly?: boolean;
  /** The kit's own bookkeeping, which no grant limits. */
  system?: boolean;
}

export function roleOf(caller: Caller): Role {
  return caller.user?.role ?? "visitor";
}

export function holdsRole(held: Role, needed: Role): boolean {
  return ROLES.indexOf(held) >= ROLES.indexOf(needed);
}

export function holdsScope(
  user: Pick<User, "teamId" | "scopes"> | null,
  wanted: string | readonly string[],
  { all = false, team = user?.teamId ?? null }: ScopeOptions = {},
): boolean {
  const isHeld = (scope: string): boolean =>
    user?.scopes.some(({ name, teamId }) => name === scope && (teamId === null || teamId === team)) ?? false;
  const names = [wanted].flat();
  return all ? names.every(isHeld) : names.some(isHeld);
}
