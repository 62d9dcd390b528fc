import { PANEL_PREFERENCE } from "../../core/schema/names.ts";
import { isRecord } from "../../core/schema/values.ts";

export const ARRANGEMENT_KEY = `${PANEL_PREFERENCE}widgets:`;

/** How one person has arranged their overview, by the widgets' ids. */
export interface Arrangement {
  order: string[];
  hidden: string[];
  /** Those that they have given the other width. */
  resized: string[];
}

export function readArrangement(stored: unknown): Arrangement {
  const idsOf = (name: string): string[] =>
    isRecord(stored) && Array.isArray(stored[name]) ? stored[name].map(String) : [];
  return { order: idsOf("order"), hidden: idsOf("hidden"), resized: idsOf("resized") };
}

/** A widget that is new to the arrangement comes last. */
export function arranged<Item extends { id: string }>(items: Item[], { order }: Arrangement): Item[] {
  const placeOf = ({ id }: Item): number => (order.includes(id) ? order.indexOf(id) : order.length);
  return items.toSorted((a, b) => placeOf(a) - placeOf(b));
}
