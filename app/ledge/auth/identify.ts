import type { Caller, User } from "../access/roles.ts";
import { readCookie } from "../context/cookies.ts";
import type { Connection } from "../data/connection.ts";
import { LedgeError } from "../schema/errors.ts";
import { SESSION_LIFETIME, SESSION_RENEWAL } from "./lifetimes.ts";
import { hashToken, unsign } from "./secrets.ts";

// Every request asks the database who it is from, in one query, so a change takes effect on the next.
// Better Auth writes the sessions; reading them here keeps it off the path of ordinary requests.

const TOKEN_USE_PRECISION = 60 * 60 * 1000;

/** Who a request is from. */
export interface Identity {
  caller: Caller;
  sessionId?: string;
  preferences?: Record<string, unknown>;
  needsRenewal?: boolean;
  /** Bookkeeping that can wait until after the response. */
  afterwards?: () => Promise<unknown>;
}

const SIGNED_OUT: Identity = { caller: { user: null } };

function userJson(alias: string): string {
  return `json_object('id', ${alias}.id, 'name', ${alias}.name, 'email', ${alias}.email, 'role', ${alias}.role, 'teamId', ${alias}.team_id)`;
}

/** Whether the session or token `c` of the user `u` still counts. */
export const STILL_VALID = "not u.suspended and c.created_at > coalesce(u.sign_ins_ended_at, 0)";

export function sessionCookieName(url: URL): string {
  return `${url.protocol === "https:" ? "__Secure-" : ""}ledge.session_token`;
}

export async function identifyByCookie(
  request: Request,
  url: URL,
  connection: Connection,
  secret: string,
): Promise<Identity> {
  const cookie = readCookie(request, sessionCookieName(url));
  const token = cookie && (await unsign(cookie, secret));
  if (!token) return SIGNED_OUT;
  const now = Date.now();
  const [session] = await connection.run<{
    id: string;
    expiresAt: number;
    user: string;
    viewAs: string | null;
    preferences: string;
  }>(
    `select c.id, c.expires_at as expiresAt, ${userJson("u")} as user,
       (select ${userJson("v")} from ledge_users v where v.id = c.view_as_id and u.role = 'admin' and not v.suspended) as viewAs,
       (select json_group_object(key, json(value)) from ledge_preferences where ?3 and user_id = coalesce(c.view_as_id, u.id)) as preferences
     from ledge_sessions c join ledge_users u on u.id = c.user_id
     where c.token = ?1 and c.expires_at > ?2 and ${STILL_VALID}`,
    token,
    now,
    Number(url.pathname.startsWith("/admin")),
  );
  if (!session) return SIGNED_OUT;
  const user: User = JSON.parse(session.user);
  return {
    caller: session.viewAs ? { user: JSON.parse(session.viewAs), impersonator: user } : { user },
    sessionId: session.id,
    preferences: JSON.parse(session.preferences),
    needsRenewal: session.expiresAt - now < (SESSION_LIFETIME - SESSION_RENEWAL) * 1000,
  };
}

/** A wrong token is refused rather than taken as signed out, which would hide the mistake. */
export async function identifyByToken(authorization: string, connection: Connection): Promise<Identity> {
  const now = Date.now();
  const [token] = await connection.run<{
    id: string;
    readOnly: number;
    lastUsedAt: number | null;
    user: string;
  }>(
    `select c.id, c.read_only as readOnly, c.last_used_at as lastUsedAt, ${userJson("u")} as user
     from ledge_tokens c join ledge_users u on u.id = c.user_id
     where c.hash = ? and (c.expires_at is null or c.expires_at > ?) and ${STILL_VALID}`,
    await hashToken(authorization.replace(/^bearer\s+/i, "")),
    now,
  );
  if (!token) throw new LedgeError(401, "This token is unknown, expired or revoked.");
  const noteUse = (): Promise<unknown> =>
    connection.run("update ledge_tokens set last_used_at = ? where id = ?", now, token.id);
  return {
    caller: { user: JSON.parse(token.user), readOnly: token.readOnly === 1 },
    afterwards: now - (token.lastUsedAt ?? 0) > TOKEN_USE_PRECISION ? noteUse : undefined,
  };
}
