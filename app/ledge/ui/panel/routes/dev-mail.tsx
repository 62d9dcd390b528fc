import "../shell/mailbox.css";
import type { ReactElement } from "react";
import { useLoaderData } from "react-router";
import { withLedge } from "../../../core/http/route.ts";
import { EmptyState } from "../../components/empty-state.tsx";
import { localMailbox } from "../../../core/mail/providers/console.ts";
import { Title } from "../shell/page.tsx";

export const loader = withLedge(() => ({ mails: localMailbox() }));

export default function Mailbox(): ReactElement {
  const { mails } = useLoaderData<typeof loader>();
  return (
    <main className="ledge-mailbox">
      <Title>Local mailbox</Title>
      <h1>Local mailbox</h1>
      {mails.length === 0 && (
        <EmptyState title="No mail yet" detail="What the app sends appears here until the server stops." />
      )}
      {mails.map(({ id, to, subject, text, html }, index) => (
        <details key={id} open={index === 0}>
          <summary>
            <strong>{subject}</strong> <span className="ledge-muted">to {to.join(", ")}</span>
          </summary>
          <pre>
            {text.split(/(https?:\/\/\S+)/).map((part, at) =>
              at % 2 === 1 ? (
                <a key={part} href={part}>
                  {part}
                </a>
              ) : (
                part
              ),
            )}
          </pre>
          <iframe
            title={subject}
            sandbox="allow-top-navigation-by-user-activation"
            srcDoc={html.replace("<head>", '<head><base target="_top">').replaceAll(' target="_blank"', "")}
          />
        </details>
      ))}
    </main>
  );
}
