import type { ReactElement, ReactNode } from "react";
import { PageHeader, Title } from "./page-header.tsx";

/** A built-in screen. */
export function Page({
  title,
  tools,
  children,
}: {
  title: string;
  tools?: ReactNode;
  children: ReactNode;
}): ReactElement {
  return (
    <>
      <Title>{title}</Title>
      <PageHeader title={title}>{tools}</PageHeader>
      {/* oxlint-disable-next-line jsx-a11y/no-noninteractive-tabindex -- so that keys can scroll it */}
      <section className="ledge-scroll" aria-label={title} tabIndex={0}>
        {children}
      </section>
    </>
  );
}
