import type { Ledge } from "../http/context.ts";
import { op } from "../data/operations.ts";
import type { RowOf } from "../schema/table-types.ts";
import { users } from "./tables.ts";

/** A first name for someone who has given none: "ada.lovelace@…" becomes "Ada Lovelace". */
export function nameFromAddress(email: string): string {
  const words = email.split(/[@+]/)[0]?.match(/\p{L}+/gu) ?? ["New", "user"];
  return words
    .map((word) => word.charAt(0).toUpperCase() + word.slice(1))
    .join(" ")
    .slice(0, 100);
}

function maySignUp({ kit: { env } }: Ledge, email: string): boolean {
  if (env.ADMIN_EMAILS.includes(email) || env.SIGN_UP === "open") return true;
  return env.SIGN_UP === "domain" && env.SIGN_UP_DOMAINS.includes(email.slice(email.lastIndexOf("@") + 1));
}

function findUser({ db }: Ledge, email: string): Promise<RowOf<typeof users> | null> {
  return db.unrestricted().first(users, { filter: { email } });
}

export async function mayEnter(ledge: Ledge, email: string): Promise<boolean> {
  const user = await findUser(ledge, email);
  return user ? !user.suspended : maySignUp(ledge, email);
}

/** Creates or verifies the user of an address that has just been confirmed. Returns false if they may no longer sign in. */
export async function admit(ledge: Ledge, email: string): Promise<boolean> {
  const user = await findUser(ledge, email);
  if (user ? user.suspended : !maySignUp(ledge, email)) return false;
  const role = ledge.kit.env.ADMIN_EMAILS.includes(email) ? "admin" : undefined;
  // A commit, rather than Better Auth's own write, so that the change log has the user's whole history.
  await ledge.db
    .unrestricted()
    .commit(
      user
        ? op.update(users, user._key, { emailVerified: true, role })
        : op.create(users, { email, name: nameFromAddress(email), emailVerified: true, role }),
    );
  return true;
}
