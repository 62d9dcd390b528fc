import type { ReactElement } from "react";
import { useNavigate, useResolvedPath } from "react-router";
import { Card, type CardProps } from "./card.tsx";

/** A card that is a route: it has a URL, arrives from the server, and closes by going to `closeHref`. */
export function RouteCard(
  props: Omit<CardProps, "onDismiss" | "routePath"> & { closeHref: string },
): ReactElement {
  const navigate = useNavigate();
  const { pathname } = useResolvedPath(".");
  const close = (): void => void navigate(props.closeHref, { preventScrollReset: true });
  return <Card {...props} routePath={pathname} onDismiss={close} />;
}
