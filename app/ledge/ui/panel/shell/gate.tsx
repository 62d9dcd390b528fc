import "./gate.css";
import type { ReactElement, ReactNode } from "react";
import { Title } from "./page.tsx";

/** The frame of the sign-in pages. */
export function Gate({ title, children }: { title: string; children: ReactNode }): ReactElement {
  return (
    <main className="ledge-gate">
      <Title>{title}</Title>
      <img src="/favicon.svg" alt="" width={36} height={36} />
      <h1>{title}</h1>
      {children}
    </main>
  );
}
