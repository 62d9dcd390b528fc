import type { KeyboardEvent } from "react";

/** The cell that an arrow key leads to. */
function neighbour(cell: HTMLTableCellElement, key: string): Element | null | undefined {
  const row = cell.parentElement;
  if (key === "ArrowLeft") return cell.previousElementSibling;
  if (key === "ArrowRight") return cell.nextElementSibling;
  if (key === "ArrowUp") return row?.previousElementSibling?.children[cell.cellIndex];
  return key === "ArrowDown" ? row?.nextElementSibling?.children[cell.cellIndex] : undefined;
}

export function focusCell(cell: Element): void {
  const target = cell.querySelector<HTMLElement>(".ledge-row-link, input, button") ?? cell;
  if (!(target instanceof HTMLElement)) return;
  if (target === cell) target.tabIndex = -1;
  target.focus();
}

/** Arrows move between cells. F2 edits one, and so does Enter where it has no link or button to press. */
export function onGridKey(event: KeyboardEvent, edit: (cell: HTMLElement) => void): void {
  const { target, key } = event;
  const cell = target instanceof Element && !target.closest(".ledge-card") ? target.closest("td") : null;
  if (!cell || event.altKey || event.ctrlKey || event.metaKey) return;
  const next = neighbour(cell, key);
  const edits = cell.dataset.edits !== undefined && (key === "F2" || (key === "Enter" && target === cell));
  if (next) focusCell(next);
  if (edits) edit(cell);
  if (next || edits) event.preventDefault();
}
