export { DeliveryError } from "../data/outbox.ts";
export { createEmailClient } from "./client.ts";
export { MailLayout } from "./layout.tsx";
export { sendMail } from "./operation.ts";
export type { EmailMessage, EmailProvider } from "./provider.ts";
export { consoleProvider } from "./providers/console.ts";
export { mailgunProvider } from "./providers/mailgun.ts";
export { resendProvider } from "./providers/resend.ts";
