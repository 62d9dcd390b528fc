import Button from "@mui/joy/Button";
import { type ReactElement, use } from "react";
import { CardContext } from "./cards/context.ts";

/** Closes the surrounding card, as its own close button does. */
export function CancelButton({ children = "Cancel" }: { children?: string }): ReactElement | null {
  const card = use(CardContext);
  if (!card) return null;
  const element =
    card.closeHref === undefined ? { type: "button" } : { component: "a" as const, href: card.closeHref };
  return (
    <Button {...element} size="sm" variant="plain" color="neutral" onClick={card.dismiss}>
      {children}
    </Button>
  );
}
