import { asText } from "../../../core/schema/kinds/kind.ts";
import type { Cell, SheetRow, TopRow } from "../types.ts";

const SUMMARY_CHARACTERS = 80;

/** Empty, or nothing but spaces. */
export function looksEmpty(cell: Cell | undefined): boolean {
  return cell === null || cell === undefined || (typeof cell === "string" && !/\S/.test(cell));
}

export function isEmptyRow({ cells }: SheetRow): boolean {
  return cells.every(looksEmpty);
}

/** A cell as someone who opens the file sees it. */
export function textAt({ cells, shown }: SheetRow, column: number): string {
  return (shown?.[column] ?? asText(cells[column])).trim();
}

export function filledTexts(row: SheetRow): string[] {
  return row.cells.map((_, column) => textAt(row, column)).filter(Boolean);
}

/** Enough of a row to know it by. */
export function summaryOf(row: SheetRow): TopRow {
  const text = filledTexts(row)
    .slice(0, SUMMARY_CHARACTERS)
    .map((one) => one.slice(0, SUMMARY_CHARACTERS + 1))
    .join(", ");
  return {
    row: row.row,
    text: text.length > SUMMARY_CHARACTERS ? `${text.slice(0, SUMMARY_CHARACTERS)}…` : text,
  };
}
