import { formatSize } from "../../../core/schema/bytes.ts";
import { LedgeError } from "../../../core/schema/errors.ts";
import type { Package, XmlHandlers } from "./xlsx-package.ts";

/** They are held in memory, as any cell may name any of them. */
const MAX_SHARED_STRINGS = 25_000_000;
const BUILT_IN_DATES = /^(1[4-7]|22|2[7-9]|3[0-6]|5[0-8])$/;
const BUILT_IN_TIMES = /^(1[89]|2[01]|4[5-7])$/;

/** How a number is shown: as a date, as a time of day, or padded to so many digits. */
export type NumberStyle = "date" | "time" | number | undefined;

export interface Workbook {
  sheets: { name: string; path: string }[];
  strings: string[];
  styles: NumberStyle[];
  /** The days to add to a date, which old Macs count from 1904. */
  dateOffset: number;
}

/** Control characters are written as _x000D_. */
function unescaped(text: string): string {
  return text.replace(/_x([\dA-F]{4})_/gi, (_, code: string) =>
    String.fromCharCode(Number.parseInt(code, 16)),
  );
}

async function scanAll(files: Package, path: string, handlers: XmlHandlers): Promise<void> {
  for await (const _ of files.scan(path, handlers));
}

function styleOf(id: string, code: string | undefined): NumberStyle {
  if (code === undefined)
    return BUILT_IN_DATES.test(id) ? "date" : BUILT_IN_TIMES.test(id) ? "time" : undefined;
  if (/^00+$/.test(code)) return code.length;
  const symbols = code.replace(/"[^"]*"|\\.|[_*].|\[(?![hms]+\])[^\]]*\]|general/gi, "");
  return /[dy]|mmm/i.test(symbols) ? "date" : /[hs]/i.test(symbols) ? "time" : undefined;
}

async function readStyles(files: Package, path: string): Promise<NumberStyle[]> {
  const [codes, styles] = [new Map<string | undefined, string | undefined>(), Array<NumberStyle>()];
  let isInCells = false;
  await scanAll(files, path, {
    open(tag, { numFmtId = "0", formatCode }) {
      if (tag === "numFmt" && styles.length === 0) codes.set(numFmtId, formatCode);
      if (tag === "cellXfs") isInCells = true;
      if (tag === "xf" && isInCells) styles.push(styleOf(numFmtId, codes.get(numFmtId)));
    },
    close: (tag) => tag === "cellXfs" && (isInCells = false),
  });
  return styles;
}

/** Gathers the text of a cell or a shared string: its runs, without the phonetic guides. */
export class TextGatherer implements XmlHandlers {
  private gathered?: string;
  private isInText = false;
  private isInGuide = false;

  open(tag: string): void {
    if (tag === "rPh") this.isInGuide = true;
    this.isInText = (tag === "t" || tag === "v") && !this.isInGuide;
    if (this.isInText) this.gathered ??= "";
  }

  text(text: string): void {
    if (this.isInText) this.gathered += text;
  }

  close(tag: string): void {
    if (tag === "rPh") this.isInGuide = false;
    this.isInText = false;
  }

  take(): string | undefined {
    const { gathered } = this;
    this.gathered = undefined;
    return gathered && unescaped(gathered.replace(/\r\n?/g, "\n"));
  }
}

async function readStrings(files: Package, path: string): Promise<string[]> {
  if ((files.sizeOf(path) ?? 0) > MAX_SHARED_STRINGS)
    throw new LedgeError(
      413,
      `An XLSX file can hold ${formatSize(MAX_SHARED_STRINGS)} of distinct text at most. Save it as CSV.`,
    );
  const [strings, gatherer] = [Array<string>(), new TextGatherer()];
  await scanAll(files, path, {
    open: (tag) => gatherer.open(tag),
    text: (text) => gatherer.text(text),
    close: (tag) => (tag === "si" ? strings.push(gatherer.take() ?? "") : gatherer.close(tag)),
  });
  return strings;
}

export async function readWorkbook(files: Package): Promise<Workbook> {
  if (files.sizeOf("xl/workbook.xml") === undefined)
    throw new LedgeError(415, "This is a ZIP file, but no XLSX workbook. Save it as XLSX or CSV.");
  const paths = new Map<string | undefined, string>();
  await scanAll(files, "xl/_rels/workbook.xml.rels", {
    open(_tag, { Id, Type = "", Target = "" }) {
      const path = Target.startsWith("/") ? Target.slice(1) : `xl/${Target}`;
      paths.set(Id, path).set(Type.split("/").at(-1), path);
    },
  });
  const workbook: Pick<Workbook, "sheets" | "dateOffset"> = { sheets: [], dateOffset: 0 };
  await scanAll(files, "xl/workbook.xml", {
    open(tag, { name = "", state = "visible", date1904, ...others }) {
      const id = Object.entries(others).find(([attribute]) => attribute.endsWith(":id"))?.[1];
      if (tag === "sheet" && state === "visible") workbook.sheets.push({ name, path: paths.get(id) ?? "" });
      if (date1904 === "1" || date1904 === "true") workbook.dateOffset = 1462;
    },
  });
  const styles = await readStyles(files, paths.get("styles") ?? "");
  return { ...workbook, styles, strings: await readStrings(files, paths.get("sharedStrings") ?? "") };
}
