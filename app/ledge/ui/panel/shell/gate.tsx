import "./gate.css";
import type { ReactElement, ReactNode } from "react";
import { Logo } from "../../components/logo.tsx";
import { Title } from "./page-header.tsx";

/** The frame of the sign-in pages. */
export function Gate({ title, children }: { title: string; children: ReactNode }): ReactElement {
  return (
    <main className="ledge-gate">
      <Title>{title}</Title>
      <Logo size={36} />
      <h1>{title}</h1>
      {children}
    </main>
  );
}
