export { DeliveryError } from "../core/data/outbox.ts";
export { createEmailClient } from "../core/mail/client.ts";
export { MailLayout } from "../core/mail/layout.tsx";
export { sendMail } from "../core/mail/operation.ts";
export type { EmailMessage, EmailProvider } from "../core/mail/provider.ts";
export { consoleProvider } from "../core/mail/providers/console.ts";
export { mailgunProvider } from "../core/mail/providers/mailgun.ts";
export { resendProvider } from "../core/mail/providers/resend.ts";
