import type { ReactElement } from "react";
import { MailLayout } from "#ledge/mail/server";

export function PostPublishedMail({
  title,
  editor,
  href,
}: {
  title?: string;
  editor?: string;
  href: string;
}): ReactElement {
  return (
    <MailLayout title="Your post is live" button={{ label: "Read it", href }}>
      {editor} has published “{title}”.
    </MailLayout>
  );
}
