import type { ReactElement } from "react";
import { useNavigate } from "react-router";
import { Card, type CardProps } from "./card.tsx";

/** A card that is a route: it has a URL, arrives from the server, and closes by going to `closeHref`. */
export function RouteCard(
  props: Omit<CardProps, "onDismiss"> & { closeHref: string; keepsForms?: boolean },
): ReactElement {
  const navigate = useNavigate();
  const { closeHref, keepsForms, ...card } = props;
  const options = { preventScrollReset: true, state: keepsForms ? { keepsForms } : undefined };
  return <Card {...card} closeHref={closeHref} onDismiss={() => void navigate(closeHref, options)} />;
}
