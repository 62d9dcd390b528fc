import type { ReactElement, ReactNode } from "react";

interface EmptyStateProps {
  title: string;
  detail?: ReactNode;
  level?: "h1" | "h2";
  /** What to do next. */
  children?: ReactNode;
}

export function EmptyState({
  title,
  detail,
  level: Heading = "h2",
  children,
}: EmptyStateProps): ReactElement {
  return (
    <div className="ledge-empty">
      <Heading>{title}</Heading>
      {detail && <p>{detail}</p>}
      {children}
    </div>
  );
}
