import { formatSize } from "../../schema/file-size.ts";
import type { EmailMessage, EmailProvider } from "../provider.ts";

const MAILBOX_SIZE = 50;

/** A mail in the local mailbox. */
export interface LocalMail extends EmailMessage {
  id: string;
  at: string;
}

declare global {
  // On the global object, so that it outlives the dev server's module reloads.
  var ledgeMailbox: LocalMail[] | undefined;
}

/** What the dev server has sent, newest first. */
export function localMailbox(): LocalMail[] {
  return globalThis.ledgeMailbox ?? [];
}

/** Prints mail instead of sending it. For local use: it logs sign-in links. */
export function consoleProvider(): EmailProvider {
  return {
    name: "console",
    send(message) {
      const mail = { ...message, id: crypto.randomUUID(), at: new Date().toISOString() };
      if (import.meta.env.DEV) globalThis.ledgeMailbox = [mail, ...localMailbox()].slice(0, MAILBOX_SIZE);
      // Control characters in users' text could drive the terminal.
      const text = mail.text.replace(/[^\P{Cc}\n]/gu, "");
      const attached = (mail.attachments ?? []).map(
        ({ name, content }) => `\nAttached: ${name} (${formatSize(content.length)})`,
      );
      console.log(
        `\n── Mail to ${mail.to.join(", ")} ──\nSubject: ${mail.subject}\n\n${text}${attached.join("")}\n──\n`,
      );
      return Promise.resolve({ id: mail.id });
    },
  };
}
