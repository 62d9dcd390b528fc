import type { ResourceHeader, ResourceItem } from "./types.ts";

export interface Sort {
  columnName: string;
  descending: boolean;
}

// One locale, so that the server and the browser agree on the order.
const collator = new Intl.Collator("en", { numeric: true });

function sortValue<Item>(header: ResourceHeader<Item>, item: Item): string | number {
  const value = (header.sortAccessor ?? header.getValue)(item);
  return typeof value === "number" || typeof value === "string" ? value : "";
}

function compare(a: string | number, b: string | number): number {
  return typeof a === "number" && typeof b === "number" ? a - b : collator.compare(String(a), String(b));
}

/** Folders first, then by the column, then by name. */
export function sortItems<Item extends ResourceItem>(
  items: Item[],
  header: ResourceHeader<Item> | undefined,
  descending: boolean,
): Item[] {
  return items
    .map((item) => ({ item, value: header ? sortValue(header, item) : "" }))
    .toSorted(
      (a, b) =>
        Number(b.item.isFolder ?? false) - Number(a.item.isFolder ?? false) ||
        compare(a.value, b.value) * (descending ? -1 : 1) ||
        collator.compare(a.item.name, b.item.name),
    )
    .map(({ item }) => item);
}
