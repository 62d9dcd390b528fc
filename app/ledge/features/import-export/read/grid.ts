import { asText } from "../../../core/schema/kinds/kind.ts";
import { isBlank } from "../cells/read-cell.ts";
import type { SheetRow } from "../types.ts";
import { type Records, type Sheet, unreadable } from "./source.ts";

// Finds the table among a spreadsheet's cells.

const SEARCHED_ROWS = 30;
const MAX_COLUMNS = 500;
const TOTALS = /^(grand |sub)?(totals?|sum|summe|gesamt):?$/i;

function filled({ cells }: SheetRow): string[] {
  return cells.filter((cell) => !isBlank(cell)).map(asText);
}

export function isEmptyRow(row: SheetRow): boolean {
  return row.cells.every((cell) => isBlank(cell));
}

/** The first row that names the most fields, or failing that the first of the widest. Its score compares two readings of a file. */
export function findHeader(
  rows: SheetRow[],
  isKnown: (header: string) => boolean,
): { header?: SheetRow; score: number } {
  const scored = rows.slice(0, SEARCHED_ROWS).map((header) => {
    const known = new Set(filled(header).filter(isKnown)).size;
    return {
      header,
      score: known > 0 ? known * MAX_COLUMNS : Math.min(filled(header).length, MAX_COLUMNS - 1),
    };
  });
  return scored.toSorted((a, b) => b.score - a.score)[0] ?? { score: 0 };
}

function namesOf({ cells }: SheetRow): string[] {
  const given = cells
    .slice(0, cells.findLastIndex((cell) => !isBlank(cell)) + 1)
    .map((cell) => asText(cell).trim());
  if (given.length > MAX_COLUMNS) throw unreadable(`A file has at most ${MAX_COLUMNS} columns.`);
  return given.map((name, index) =>
    name === "" ? `Column ${index + 1}` : given.indexOf(name) < index ? `${name} [${index + 1}]` : name,
  );
}

function fitted(row: SheetRow, width: number, isSparse: boolean): SheetRow {
  const cells = Array.from({ length: width }, (_, index) => row.cells[index] ?? null);
  const overflows = row.cells.slice(width).some((cell) => !isBlank(cell));
  if (!overflows && (isSparse || row.cells.length >= width)) return { ...row, cells };
  const message = `This row has ${row.cells.length} ${row.cells.length === 1 ? "cell" : "cells"}, and the header ${width}. Is a separator or a quote missing, or one too many?`;
  return { ...row, cells: row.cells, fault: { row: row.row, field: null, message } };
}

function asLast(row: SheetRow): SheetRow {
  const message = "This looks like a row of totals. Take it out of the file.";
  return TOTALS.test(filled(row)[0] ?? "") ? { ...row, fault: { row: row.row, field: null, message } } : row;
}

/** `isSparse`: the format leaves out empty cells, so a short row is no fault. */
export async function readGrid(
  records: Records,
  isKnown: (header: string) => boolean,
  isSparse: boolean,
): Promise<Pick<Sheet, "headers" | "rows" | "notes">> {
  const top: SheetRow[] = [];
  for await (const batch of records())
    if (top.push(...batch.filter((row) => !isEmptyRow(row))) >= SEARCHED_ROWS) break;
  const { header } = findHeader(top, isKnown);
  if (!header) throw unreadable("This file is empty.");
  const [headers, headerRow] = [namesOf(header), header.row];

  async function* rows(): AsyncGenerator<SheetRow[]> {
    let last: SheetRow[] = [];
    for await (const batch of records()) {
      const below = batch.filter((row) => row.row > headerRow && !isEmptyRow(row));
      const ready = [...last, ...below.map((row) => fitted(row, headers.length, isSparse))];
      last = ready.splice(-1);
      yield ready;
    }
    yield last.map(asLast);
  }
  return {
    headers,
    rows,
    notes: header === top[0] ? [] : [`The header is in row ${headerRow}. What stands above it is left out.`],
  };
}
