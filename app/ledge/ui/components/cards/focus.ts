import { type RefObject, useEffect, useState } from "react";
import { useLatest } from "../../client/hooks.ts";

const FOCUSABLE = "a[href], button, input, select, textarea, summary, [tabindex]";

function tabStops(card: HTMLElement): HTMLElement[] {
  return [...card.querySelectorAll<HTMLElement>(FOCUSABLE)].filter(
    (element) =>
      element.tabIndex >= 0 &&
      !element.matches(":disabled") &&
      element.checkVisibility({ visibilityProperty: true }),
  );
}

function keepTabInside(card: HTMLElement, event: KeyboardEvent): void {
  const own = tabStops(card);
  const { activeElement } = document;
  const isAtEnd =
    activeElement === own.at(event.shiftKey ? 0 : -1) || (event.shiftKey && activeElement === card);
  if (card.contains(activeElement) && !isAtEnd) return;
  event.preventDefault();
  // A failure's notice floats above the card, so its buttons follow the card's own.
  const stops = [...own, ...document.querySelectorAll<HTMLElement>(".ledge-failure[data-floats] button")];
  if (event.shiftKey) stops.reverse();
  (stops[stops.findIndex((stop) => stop === activeElement) + 1] ?? stops[0] ?? card).focus();
}

/** Moves the focus into a card, keeps Tab and Esc for the top one, and gives the focus back when it closes. */
export function useCardFocus(ref: RefObject<HTMLElement | null>, isTop: boolean, dismiss: () => void): void {
  const [opener] = useState(() => (typeof document === "undefined" ? null : document.activeElement));
  const latestDismiss = useLatest(dismiss);

  useEffect(() => {
    const card = ref.current;
    if (card && !card.contains(document.activeElement)) card.focus({ preventScroll: true });
    return () => {
      // The opener may be inert until the stack has rendered without this card.
      requestAnimationFrame(() => {
        if (document.activeElement === document.body && opener instanceof HTMLElement)
          opener.focus({ preventScroll: true });
      });
    };
  }, [ref, opener]);

  useEffect(() => {
    if (!isTop) return undefined;
    function onKeyDown(event: KeyboardEvent): void {
      if (event.defaultPrevented || event.isComposing || !ref.current) return;
      if (event.key === "Tab") keepTabInside(ref.current, event);
      if (event.key !== "Escape") return;
      event.preventDefault();
      latestDismiss.current();
    }
    window.addEventListener("keydown", onKeyDown);
    return () => window.removeEventListener("keydown", onKeyDown);
  }, [ref, isTop, latestDismiss]);
}
