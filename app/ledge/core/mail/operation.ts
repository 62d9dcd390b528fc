import type { ReactElement } from "react";
import type { Effect } from "../data/operations.ts";
import type { Deliver } from "../data/outbox.ts";
import { asText } from "../schema/kinds/kind.ts";
import { isRecord } from "../schema/values.ts";
import type { EmailClient } from "./client.ts";
import { cleanSubject, renderHtml, requireAddress } from "./render.ts";

export const MAIL = "mail";

/** An operation that sends a mail once its commit holds: to an address, or to a user who is not suspended. */
export function sendMail(mail: {
  to: string | { userId: string };
  subject: string;
  react: ReactElement;
}): Effect {
  return {
    type: "effect",
    kind: MAIL,
    target: typeof mail.to === "string" ? requireAddress(mail.to) : mail.to,
    summary: cleanSubject(mail.subject),
    payload: { html: renderHtml(mail.react) },
  };
}

export function deliverMail(client: EmailClient): Deliver {
  return async ({ id, target, summary, payload }) => {
    const html = isRecord(payload) ? asText(payload.html) : "";
    const sent = await client.send({ to: target, subject: summary, html, idempotencyKey: id });
    return sent.id;
  };
}
