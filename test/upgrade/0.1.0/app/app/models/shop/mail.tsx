import type { ReactElement } from "react";
import {
  consoleProvider,
  DeliveryError,
  type EmailMessage,
  type EmailProvider,
  MailLayout,
} from "#ledge/mail/server";

export const shopProvider: EmailProvider = {
  name: "shop",
  send(message: EmailMessage) {
    if (message.to.length === 0) throw new DeliveryError("There is nobody to send to.", { permanent: true });
    return consoleProvider().send(message);
  },
};

export function ShippedMail({ carrier, href }: { carrier: string; href: string }): ReactElement {
  return (
    <MailLayout title="On its way" button={{ label: "See the order", href }}>
      It travels with {carrier}.
    </MailLayout>
  );
}
