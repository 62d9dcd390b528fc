/** "auto" puts cards side by side as far as there is room. "stacked" always overlaps them. */
export type LayoutMode = "auto" | "stacked";

/** What the stack needs to know about a card to place it. */
export interface Placed {
  id: string;
  width: number;
  /** How much of this card still shows when another overlaps it. */
  peekOffset?: number;
  /** Lets the next card hide this one completely. */
  allowCover?: boolean;
}

/** The strip of the page that stays in view, so that it is clear what the cards lie on. */
const PAGE_MARGIN = 32;

/** Each card's distance from the right edge, bottom card first. The top cards get the room first. */
export function offsetsOf(
  cards: Placed[],
  viewport: number,
  mode: LayoutMode,
  defaultPeek: number,
): number[] {
  const peeks = cards.map((card) => (card.allowCover ? 0 : (card.peekOffset ?? defaultPeek)));
  const offsets = cards.map(() => 0);
  let covered = 0;
  for (const [index, card] of [...cards.entries()].toReversed()) {
    const width = Math.min(card.width, viewport);
    const forThoseBelow = peeks.slice(0, index).reduce((sum, peek) => sum + peek, PAGE_MARGIN);
    const fitsBeside = mode === "auto" && !card.allowCover && covered + width + forThoseBelow <= viewport;
    const leftEdge =
      covered === 0 || fitsBeside ? covered + width : Math.min(covered + (peeks[index] ?? 0), viewport);
    offsets[index] = Math.max(0, leftEdge - width);
    covered = Math.max(leftEdge, width);
  }
  return offsets;
}
