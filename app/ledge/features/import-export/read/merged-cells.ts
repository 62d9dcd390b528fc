import type { Cell, SheetRow } from "../types.ts";
import { isEmptyRow } from "./rows.ts";

/** A merged cell. Rows count from 1 and columns from 0, and both ends are included. */
export interface Merge {
  top: number;
  bottom: number;
  left: number;
  right: number;
}

interface Filled extends Merge {
  cell: Cell;
  shown?: string;
  isBroken: boolean;
}

/** Gives a merged cell's value to each of its rows, in its first column. What it covers is not seen, and so not read. */
export class MergedCells {
  /** By their first column. */
  private readonly open = new Map<number, Filled>();

  /** Changes `row`, at which the merged cells `starting` begin. */
  apply(row: SheetRow, starting: Merge[] = []): void {
    if (this.open.size + starting.length === 0) return;
    for (const [left, { bottom }] of this.open) if (bottom < row.row) this.open.delete(left);
    for (const merge of starting) {
      const { left } = merge;
      const [cell = null, shown] = [row.cells[left], row.shown?.[left]];
      this.open.set(left, { ...merge, cell, shown, isBroken: row.broken?.includes(left) ?? false });
    }
    for (let column = 0; column < row.cells.length; column++) {
      const merge = this.open.get(column);
      if (!merge) continue;
      const from = merge.top === row.row ? column + 1 : column;
      column = Math.min(merge.right, row.cells.length);
      this.clear(row, from, column);
    }
    // A record that is two rows tall is still one record.
    if (isEmptyRow(row)) return;
    for (const merge of this.open.values()) this.fill(row, merge);
  }

  private clear(row: SheetRow, from: number, to: number): void {
    row.cells.fill(null, from, to + 1);
    row.broken &&= row.broken.filter((column) => column < from || column > to);
    if (row.shown) for (let column = from; column <= to; column++) delete row.shown[column];
  }

  private fill(row: SheetRow, { top, left, right, cell, shown, isBroken }: Filled): void {
    if (cell === null) return;
    if (right > left) (row.spans ??= {})[left] = right - left + 1;
    if (top === row.row) return;
    while (row.cells.length < left) row.cells.push(null);
    row.cells[left] = cell;
    (row.continued ??= []).push(left);
    if (shown !== undefined) (row.shown ??= {})[left] = shown;
    if (isBroken) (row.broken ??= []).push(left);
  }
}
