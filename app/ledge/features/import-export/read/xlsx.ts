import { LedgeError } from "../../../core/schema/errors.ts";
import { fromSerial } from "../cells/dates.ts";
import type { Cell, SheetRow } from "../types.ts";
import { readGrid } from "./grid.ts";
import { type ReadOptions, type Sheet, type ImportFile, unreadable } from "./source.ts";
import { openPackage, type Package } from "./xlsx-package.ts";
import { readWorkbook, TextGatherer, type Workbook } from "./xlsx-workbook.ts";

const LAST_SERIAL = 2_958_465;
/** Before this day, a spreadsheet counts a 29 February 1900 that never was. */
const FIRST_TRUE_SERIAL = 61;

function columnOf(reference: string): number {
  let column = 0;
  for (const letter of /^[A-Z]{1,3}/.exec(reference)?.[0] ?? "")
    column = column * 26 + letter.charCodeAt(0) - 64;
  return column - 1;
}

function numberCell(text: string, style: Workbook["styles"][number], dateOffset: number): Cell {
  const number = Number(text);
  if (!Number.isFinite(number)) return text;
  if (typeof style === "number" && /^\d+$/.test(text)) return text.padStart(style, "0");
  if (style === "time" && number >= 0 && number < 1) return fromSerial(number, 1000).slice(11) || "00:00";
  if (style !== "date" || number < 0 || number > LAST_SERIAL) return number;
  const serial = number + dateOffset;
  return fromSerial(serial < FIRST_TRUE_SERIAL ? serial + 1 : serial);
}

function cellOf(
  { strings, styles, dateOffset }: Workbook,
  { t: type = "n", s: style }: Record<string, string | undefined>,
  text: string | undefined,
): Cell {
  if (text === undefined) return null;
  if (type === "s") return strings[Number(text)] ?? null;
  if (type === "b") return text === "1";
  if (type !== "n") return text;
  return text === "" ? null : numberCell(text, styles[Number(style ?? 0)], dateOffset);
}

async function* readRecords(files: Package, workbook: Workbook, path: string): AsyncGenerator<SheetRow[]> {
  const gatherer = new TextGatherer();
  let rows: SheetRow[] = [];
  let row: SheetRow = { row: 0, cells: [] };
  let cell = { column: -1, attributes: {}, isError: false, hasFormula: false };
  const pieces = files.scan(path, {
    open(tag, attributes) {
      const { r: reference, t: type } = attributes;
      if (tag === "row") [row, cell.column] = [{ row: Number(reference ?? row.row + 1), cells: [] }, -1];
      if (tag === "c")
        cell = {
          column: reference ? columnOf(reference) : cell.column + 1,
          attributes,
          isError: type === "e",
          hasFormula: false,
        };
      if (tag === "f") cell.hasFormula = true;
      gatherer.open(tag);
    },
    text: (text) => gatherer.text(text),
    close(tag) {
      gatherer.close(tag);
      if (tag === "row") rows.push({ ...row, cells: Array.from(row.cells, (one) => one ?? null) });
      if (tag !== "c") return;
      const value = cellOf(workbook, cell.attributes, gatherer.take());
      const isUnworked = cell.hasFormula && value === null;
      if (value !== null || isUnworked) row.cells[cell.column] = value ?? "a formula with no value";
      if (cell.isError || isUnworked) row.broken = [...(row.broken ?? []), cell.column];
    },
  });
  for await (const _ of pieces) {
    yield rows;
    rows = [];
  }
}

export async function readXlsx(source: ImportFile, { sheet: asked, isKnown }: ReadOptions): Promise<Sheet> {
  const files = await openPackage(source);
  const workbook = await readWorkbook(files);
  const sheets = workbook.sheets.map(({ name }) => name);
  const sheet = workbook.sheets.find(({ name }) => asked === undefined || name === asked);
  if (!sheet && asked !== undefined)
    throw new LedgeError(400, `There is no sheet "${asked}". There are: ${sheets.join(", ")}.`);
  if (!sheet) throw unreadable("This workbook has no sheet.");
  const grid = await readGrid(() => readRecords(files, workbook, sheet.path), isKnown, true);
  const notes = sheets.length > 1 ? [`Of ${sheets.length} sheets, only “${sheet.name}” is read.`] : [];
  return { ...grid, format: "xlsx", isContinental: false, sheets, notes: [...notes, ...grid.notes] };
}
