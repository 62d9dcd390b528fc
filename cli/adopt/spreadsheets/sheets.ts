import { openAsBlob } from "node:fs";
import { parse } from "node:path";
import { formatSize } from "../../../app/ledge/core/schema/file-size.ts";
import { MAX_REQUEST_SIZE } from "../../../app/ledge/core/schema/file-types.ts";
import { inferValueType } from "../../../app/ledge/features/import-export/infer.ts";
import { isWorkbook, openSheet } from "../../../app/ledge/features/import-export/read/sheet.ts";
import type {
  ImportFile,
  ReadOptions,
  Sheet,
} from "../../../app/ledge/features/import-export/read/source.ts";
import { openWorkbook, readWorksheet } from "../../../app/ledge/features/import-export/read/workbook.ts";
import { CommandError } from "../../errors.ts";

/** No table exists yet, so no header names a field. */
const OPTIONS: ReadOptions = { isKnown: () => false };
const DEFAULT_NAME = /^(sheet|tabelle|feuille?|hoja|foglio|blad|planilha|лист) ?\d*$/i;

async function openFile(path: string): Promise<ImportFile> {
  const blob = await openAsBlob(path);
  if (blob.size > MAX_REQUEST_SIZE)
    throw new CommandError(`a spreadsheet can be ${formatSize(MAX_REQUEST_SIZE)} at most, so split it`);
  return {
    size: blob.size,
    stream: () => blob.stream(),
    slice: (offset, length) => blob.slice(offset, offset + length).bytes(),
  };
}

/** Years, and dates side by side, do name columns. Any other number or date is a record's. */
function isRecord({ headers }: Sheet): boolean {
  const types = headers.filter((header) => !/^(19|20)\d\d$/.test(header)).map(inferValueType);
  const dates = types.filter((type) => type === "date").length;
  return types.includes("number") || dates === 1 || headers.some((header) => /^\S+@\S+\.\w+$/.test(header));
}

/** A first record must not be lost by becoming the columns' names. */
async function readTable(
  read: (options: ReadOptions) => Promise<Sheet | undefined>,
): Promise<Sheet | undefined> {
  const sheet = await read(OPTIONS);
  if (!sheet || sheet.headerRow === 0 || !isRecord(sheet)) return sheet;
  const whole = await read({ ...OPTIONS, headerRow: 0 });
  const note = `Row ${sheet.headerRow} holds values and not names, so every row is taken as a record.`;
  return whole && { ...whole, notes: [...whole.notes, note] };
}

/** The file's sheets with data, each with what its table is to be called. The others are added to `notTaken`. */
export async function readSheets(
  path: string,
  notTaken: string[],
): Promise<{ title: string; sheet: Sheet }[]> {
  const [file, { name: fileName }] = [await openFile(path), parse(path)];
  if (!isWorkbook(await file.slice(0, 4))) {
    const sheet = await readTable((options) => openSheet(file, options));
    return sheet ? [{ title: fileName, sheet }] : [];
  }
  const workbook = await openWorkbook(file);
  const found: { title: string; sheet: Sheet }[] = [];
  for (const worksheet of workbook.worksheets) {
    const { name, isHidden } = worksheet;
    const sheet = isHidden
      ? undefined
      : await readTable((options) => readWorksheet(workbook, worksheet, options));
    if (sheet) found.push({ title: name, sheet });
    else notTaken.push(`sheet “${name}”: it is ${isHidden ? "hidden. Unhide it to adopt it" : "empty"}`);
  }
  return found.map(({ title, sheet }) => ({
    title: found.length === 1 && DEFAULT_NAME.test(title) ? fileName : title,
    sheet,
  }));
}
