import { text } from "drizzle-orm/sqlite-core";
import { USER_ROLES } from "../access/roles.ts";
import { createAction } from "../actions/create-action.ts";
import type { Ledge } from "../http/context.ts";
import { type Effect, op } from "../data/operations.ts";
import { MailLayout } from "../mail/layout.tsx";
import { sendMail } from "../mail/operation.ts";
import { v } from "../schema/v.ts";
import { nameFromAddress } from "./admission.ts";
import { teams, users } from "./tables.ts";

/** It holds no token: the outbox stores its mail, and a sign-in link must never be stored. */
function invitation({ appName, origin, user }: Ledge, email: string): Effect {
  const button = {
    label: "Accept the invitation",
    href: `${origin}/login?${new URLSearchParams({ email })}`,
  };
  return sendMail({
    to: email,
    subject: `You are invited to ${appName}`,
    react: (
      <MailLayout
        title={`Join ${appName}`}
        button={button}
        footnote="You sign in by mail, so there is no password to set."
      >
        {user?.name} has invited you to {appName}.
      </MailLayout>
    ),
  });
}

export const inviteUser = createAction({
  name: "inviteUser",
  label: "Invite",
  table: users,
  verb: "manage",
  onRow: false,
  input: {
    email: v(text().notNull(), { lowercase: true }),
    name: v(text(), { maxLength: 100 }),
    role: text({ enum: USER_ROLES }).notNull().default("reader"),
    teamId: text().references(() => teams.id),
  },
  success: "Invited. The mail is in the outbox.",
  run: ({ input, ...ledge }) => [
    op.create(users, { ...input, name: input.name || nameFromAddress(input.email) }),
    invitation(ledge, input.email),
  ],
});

export const inviteUserAgain = createAction({
  name: "inviteUserAgain",
  label: "Send invitation",
  table: users,
  verb: "manage",
  when: { emailVerified: false, suspended: false },
  refusal: "This user has signed in already, or is suspended.",
  success: "The invitation is in the outbox.",
  run: ({ row, ...ledge }) => invitation(ledge, row.email ?? ""),
});

export const endSignIns = createAction({
  name: "endSignIns",
  label: "End sign-ins",
  table: users,
  verb: "manage",
  when: { emailVerified: true },
  refusal: "This user has never signed in.",
  confirm: "Sign this user out on every device, and revoke their passkeys and API tokens?",
  success: "Signed out everywhere.",
  run: ({ row }) => op.update(users, row._key, { signInsEndedAt: new Date() }),
});

export const suspendUser = createAction({
  name: "suspendUser",
  label: "Suspend",
  table: users,
  verb: "manage",
  when: { suspended: false },
  refusal: "This user is already suspended.",
  confirm: "Suspend this user? They are signed out at once, and cannot sign in until you reinstate them.",
  danger: true,
  success: "Suspended.",
  run: ({ row }) => op.update(users, row._key, { suspended: true, signInsEndedAt: new Date() }),
});

export const reinstateUser = createAction({
  name: "reinstateUser",
  label: "Reinstate",
  table: users,
  verb: "manage",
  when: { suspended: true },
  refusal: "This user is not suspended.",
  success: "Reinstated.",
  run: ({ row }) => op.update(users, row._key, { suspended: false }),
});
