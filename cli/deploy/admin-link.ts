import { LINK_LIFETIME } from "../../app/ledge/core/auth/lifetimes.ts";
import { hashToken, randomToken } from "../../app/ledge/core/auth/secrets.ts";
import { CommandError } from "../errors.ts";
import { quoteText } from "../sql/names.ts";
import { adminAddresses } from "./check-settings.ts";
import type { Config } from "./config.ts";
import type { RemoteDatabase } from "./database.ts";

// D1's clock rather than this machine's, which may be wrong.
const NOW = "unixepoch() * 1000";

export function refuseLinkInLogs(env: NodeJS.ProcessEnv): void {
  if ([env.CI, env.WORKERS_CI].every((value) => !value || value === "false")) return;
  throw new CommandError(
    "--admin would leave a sign-in link in the build's log. Run it on your own machine.",
  );
}

/** Refuses an address that the link would not sign in as an admin. `users` is the database, once it has any. */
export function requireAdmin(email: string, config: Config, secrets: string[], users?: RemoteDatabase): void {
  const [user] =
    users?.query<{ role: string; suspended: number }>(
      `SELECT role, suspended FROM ledge_users WHERE email = ${quoteText(email)}`,
    ) ?? [];
  if (user?.suspended) throw new CommandError(`${email} is suspended, so no link would sign it in.`);
  // A secret cannot be read, so there the Worker has the last word.
  if (user?.role === "admin" || secrets.includes("ADMIN_EMAILS") || adminAddresses(config).includes(email))
    return;
  throw new CommandError(
    `${email} is no admin. Add it to ADMIN_EMAILS under [vars] in wrangler.toml, and deploy.`,
  );
}

/** Stores the row that asking for a link by mail would, and prints the link. Only the token's hash leaves this process. */
export async function printAdminLink(
  database: RemoteDatabase,
  email: string,
  origin?: string,
): Promise<void> {
  const token = randomToken();
  const texts = [
    crypto.randomUUID(),
    `magic-link:${await hashToken(token)}`,
    JSON.stringify({ type: "magic-link", email }),
  ];
  database.query(
    "INSERT INTO ledge_verifications (id, identifier, value, expires_at, created_at, updated_at) " +
      `VALUES (${texts.map(quoteText).join(", ")}, ${NOW} + ${LINK_LIFETIME * 1000}, ${NOW}, ${NOW})`,
  );
  console.log(`\nThis link signs in ${email}. It works once, for ${LINK_LIFETIME / 60} minutes:`);
  console.log(`  ${origin ?? ""}/login/confirm?token=${token}`);
  if (!origin)
    console.log("Put the app's address before it. With APP_URL under [vars], it is printed whole.");
}
