import type { ReactElement, ReactNode } from "react";
import { type LinksFunction, Outlet } from "react-router";
import { viewerLoader } from "#ledge/client/server";
import { Document } from "#ledge/joy";
import "./brand.css";

export { ErrorPage as ErrorBoundary } from "#ledge/joy";

const panels = import.meta.glob<object>("./models/**/*panel.tsx", { eager: true });

export const loader = viewerLoader;

export const links: LinksFunction = () => [{ rel: "icon", href: "/favicon.svg" }];

export function Layout({ children }: { children: ReactNode }): ReactElement {
  return (
    <Document panels={panels}>
      <meta name="author" content="Corner Shop Ltd" />
      {children}
    </Document>
  );
}

export default Outlet;
