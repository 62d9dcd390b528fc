import type { ComponentType, ReactNode } from "react";
import { useDefinitions } from "./definitions.ts";
import { Parts } from "./part.tsx";

/** What `defineSlot` returns. Export it from a `panel.tsx`. */
export interface Slot {
  readonly ledge: "slot";
  readonly place: "overview" | "sidebar" | "provider";
  readonly Component: ComponentType<{ children?: ReactNode }>;
}

/**
 * Puts a component on the overview, at the top of the sidebar or, as a "provider", around every page.
 * A provider must render its children.
 */
export function defineSlot(place: Slot["place"], Component: Slot["Component"]): Slot {
  return { ledge: "slot", place, Component };
}

function useSlot(place: Slot["place"]): Slot["Component"][] {
  return useDefinitions<Slot>("slot").flatMap((slot) => (slot.place === place ? [slot.Component] : []));
}

export function SlotContents({ place }: { place: Exclude<Slot["place"], "provider"> }): ReactNode {
  return <Parts of={useSlot(place)} props={{}} />;
}

export function Providers({ children }: { children: ReactNode }): ReactNode {
  return useSlot("provider").reduce((inner, Provider) => <Provider>{inner}</Provider>, children);
}
