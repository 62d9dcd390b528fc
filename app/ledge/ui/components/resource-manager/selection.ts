export interface Selection {
  ids: ReadonlySet<string>;
  /** Where a range starts. */
  anchor?: string;
  /** The row that the keys act from. */
  cursor?: string;
  /** Where the cursor was put, so that the keys go on from there once its row has been deleted or moved. */
  index?: number;
}

export interface Modifiers {
  /** Shift. */
  range?: boolean;
  /** Ctrl, or Cmd on a Mac. */
  toggle?: boolean;
}

export function selectionOf(ids: string[]): Selection {
  return { ids: new Set(ids), anchor: ids[0], cursor: ids[0] };
}

/** The selection after a click on `id`. `order` is every row's id, top to bottom. */
export function pick(selection: Selection, order: string[], id: string, keys: Modifiers): Selection {
  const index = order.indexOf(id);
  const from = keys.range ? order.indexOf(selection.anchor ?? "") : -1;
  if (from >= 0) {
    const range = order.slice(Math.min(from, index), Math.max(from, index) + 1);
    const ids = new Set(keys.toggle ? [...selection.ids, ...range] : range);
    return { ids, anchor: selection.anchor, cursor: id, index };
  }
  if (!keys.toggle) return { ...selectionOf([id]), index };
  const ids = new Set(selection.ids);
  if (!ids.delete(id)) ids.add(id);
  return { ids, anchor: id, cursor: id, index };
}

/** The selection after the cursor moves by some rows. With `toggle` alone, only the cursor moves. */
export function step(selection: Selection, order: string[], rows: number, keys: Modifiers): Selection {
  const found = order.indexOf(selection.cursor ?? "");
  const at = found >= 0 ? found : (selection.index ?? 0) - Number(rows > 0);
  const index = Math.max(0, Math.min(order.length - 1, at + rows));
  const id = order[index];
  if (id === undefined) return selection;
  if (keys.toggle && !keys.range) return { ...selection, cursor: id, index };
  return pick(selection, order, id, { range: keys.range });
}
