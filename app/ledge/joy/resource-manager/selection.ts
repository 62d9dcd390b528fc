export interface Selection {
  ids: ReadonlySet<string>;
  /** Where a range starts. */
  anchor?: string;
  /** The row that the keys act from. */
  cursor?: string;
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
  const from = keys.range ? order.indexOf(selection.anchor ?? "") : -1;
  if (from >= 0) {
    const to = order.indexOf(id);
    const range = order.slice(Math.min(from, to), Math.max(from, to) + 1);
    const ids = new Set(keys.toggle ? [...selection.ids, ...range] : range);
    return { ids, anchor: selection.anchor, cursor: id };
  }
  if (!keys.toggle) return selectionOf([id]);
  const ids = new Set(selection.ids);
  if (!ids.delete(id)) ids.add(id);
  return { ids, anchor: id, cursor: id };
}

/** The selection after the cursor moves by some rows. With `toggle` alone, only the cursor moves. */
export function step(selection: Selection, order: string[], rows: number, keys: Modifiers): Selection {
  const at = order.indexOf(selection.cursor ?? "");
  const id = order[Math.max(0, Math.min(order.length - 1, at + rows))];
  if (id === undefined) return selection;
  if (keys.toggle && !keys.range) return { ...selection, cursor: id };
  return pick(selection, order, id, { range: keys.range });
}
