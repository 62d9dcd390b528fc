import { drizzleAdapter } from "better-auth/adapters/drizzle";
import { betterAuth } from "better-auth/minimal";
import { magicLink } from "better-auth/plugins/magic-link";
import { passkey } from "@better-auth/passkey";
import { drizzle } from "drizzle-orm/sqlite-proxy";
import type { Ledge } from "../http/context.ts";
import { logError } from "../http/log-error.ts";
import type { Connection } from "../sql/connection.ts";
import { LINK_LIFETIME, SESSION_LIFETIME, SESSION_RENEWAL } from "./lifetimes.ts";
import { hashToken } from "./secrets.ts";
import { passkeys, sessions, users, verifications } from "./tables.ts";

/** Drizzle over the request's own connection, so that Better Auth's queries are counted with the rest. */
function drizzleOn(connection: Connection): ReturnType<typeof drizzle> {
  return drizzle(async (text, params, method) => {
    const rows = (await connection.run(text, ...params)).map((row) => Object.values(row));
    return { rows: method === "get" ? (rows[0] ?? []) : rows };
  });
}

/**
 * Better Auth for one request. Its HTTP handler is never mounted: Ledge's own routes call the few
 * endpoints that it uses, after their own origin check and rate limits.
 */
// oxlint-disable-next-line typescript/explicit-function-return-type -- Better Auth infers its API from these options
export function createAuth(ledge: Ledge, request: Request, onLink?: (token: string) => Promise<void>) {
  const url = new URL(request.url);
  return betterAuth({
    appName: ledge.appName,
    baseURL: url.origin,
    secret: ledge.kit.env.BETTER_AUTH_SECRET,
    database: drizzleAdapter(drizzleOn(ledge.db.context.connection), {
      provider: "sqlite",
      schema: { user: users, session: sessions, verification: verifications, passkey: passkeys },
    }),
    session: { expiresIn: SESSION_LIFETIME, updateAge: SESSION_RENEWAL, freshAge: 0 },
    telemetry: { enabled: false },
    logger: { level: "error", log: (_level, message) => void logError(new Error(message), "sign-in") },
    advanced: {
      cookiePrefix: "ledge",
      useSecureCookies: url.protocol === "https:",
      ipAddress: { ipAddressHeaders: ["cf-connecting-ip"] },
      // Better Auth's schema check expects an accounts table and avatars, and Ledge has neither.
      database: { generateId: () => crypto.randomUUID(), validateSchema: false },
    },
    plugins: [
      magicLink({
        expiresIn: LINK_LIFETIME,
        disableSignUp: true,
        storeToken: { type: "custom-hasher", hash: hashToken },
        sendMagicLink: ({ token }) => onLink?.(token),
      }),
      passkey({
        rpID: url.hostname,
        rpName: ledge.appName,
        origin: url.origin,
        // Signing in with a passkey asks for no address, so the passkey must be discoverable.
        authenticatorSelection: { residentKey: "required", userVerification: "preferred" },
      }),
    ],
  });
}
