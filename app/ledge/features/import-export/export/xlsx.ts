import { TextReader, ZipWriter } from "@zip.js/zip.js/lib/zip-core-custom.js";
import { utf8 } from "../../../core/schema/bytes.ts";
import { storedWall } from "../../../core/schema/value-text.ts";
import { kindOf } from "../../../core/schema/kinds/index.ts";
import type { FieldMeta, Row } from "../../../core/schema/types.ts";
import { lettersOf } from "../cells/addresses.ts";
import { toSerial } from "../cells/dates.ts";
import { toCell } from "../../../core/schema/csv.ts";
import { streamOf } from "./download.ts";

const XML = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';
const SCHEMAS = "http://schemas.openxmlformats.org";
const MAIN = `xmlns="${SCHEMAS}/spreadsheetml/2006/main"`;
const RELATIONS = `${SCHEMAS}/officeDocument/2006/relationships`;
const STYLE = { text: 1, date: 2, dateTime: 3, header: 4 };
/** A spreadsheet has no true dates before March 1900, and keeps 15 digits of a number. */
const [FIRST_SERIAL, LARGEST_NUMBER] = [61, 1e15];

function relations(targets: Record<string, string>): string {
  const list = Object.entries(targets).map(
    ([type, target], index) =>
      `<Relationship Id="rId${index + 1}" Type="${RELATIONS}/${type}" Target="${target}"/>`,
  );
  return `<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${list.join("")}</Relationships>`;
}

// oxlint-disable-next-line no-control-regex -- what XML cannot hold, or would change
const UNSAFE = /_(?=x[\dA-F]{4}_)|[\0-\x08\x0b-\x1f\ufffe\uffff]/gi;

function escaped(text: string): string {
  const coded = (mark: string): string =>
    `_x${mark.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}_`;
  return text
    .toWellFormed()
    .replace(UNSAFE, coded)
    .replace(/[&<>"]/g, (mark) => `&#${mark.charCodeAt(0)};`);
}

function fixedParts(title: string): Record<string, string> {
  const override = (path: string, type: string): string =>
    `<Override PartName="/xl/${path}.xml" ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.${type}+xml"/>`;
  const format = (id: number, font = 0): string =>
    `<xf numFmtId="${id}" fontId="${font}" fillId="0" borderId="0" xfId="0" applyNumberFormat="1" applyFont="1"/>`;
  const name = escaped(
    title
      .replace(/[[\]:*?/\\']/g, " ")
      .slice(0, 31)
      .trim() || "Rows",
  );
  return {
    "[Content_Types].xml": `<Types xmlns="${SCHEMAS}/package/2006/content-types"><Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/><Default Extension="xml" ContentType="application/xml"/>${override("workbook", "sheet.main")}${override("worksheets/sheet1", "worksheet")}${override("styles", "styles")}</Types>`,
    "_rels/.rels": relations({ officeDocument: "xl/workbook.xml" }),
    "xl/workbook.xml": `<workbook ${MAIN} xmlns:r="${RELATIONS}"><sheets><sheet name="${name}" sheetId="1" r:id="rId1"/></sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": relations({ worksheet: "worksheets/sheet1.xml", styles: "styles.xml" }),
    "xl/styles.xml": `<styleSheet ${MAIN}><numFmts count="2"><numFmt numFmtId="164" formatCode="yyyy\\-mm\\-dd"/><numFmt numFmtId="165" formatCode="yyyy\\-mm\\-dd\\ hh:mm:ss"/></numFmts><fonts count="2"><font><sz val="11"/><name val="Calibri"/></font><font><b/><sz val="11"/><name val="Calibri"/></font></fonts><fills count="2"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills><borders count="1"><border/></borders><cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs><cellXfs count="5">${format(0)}${format(49)}${format(164)}${format(165)}${format(49, 1)}</cellXfs><cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>`,
  };
}

function textCell(at: string, text: string, style: number): string {
  return `<c r="${at}" s="${style}" t="inlineStr"><is><t xml:space="preserve">${escaped(text)}</t></is></c>`;
}

function cellXml(at: string, field: FieldMeta, row: Row): string {
  const cell = toCell(field, row[field.name]);
  if (cell === null) return "";
  const { cellType } = kindOf(field);
  const wall =
    cellType === "date" || cellType === "dateTime" ? storedWall(row[field.name], field) : undefined;
  if (wall && toSerial(wall) >= FIRST_SERIAL)
    return `<c r="${at}" s="${cellType === "date" ? STYLE.date : STYLE.dateTime}"><v>${toSerial(wall)}</v></c>`;
  if (typeof cell === "boolean") return `<c r="${at}" t="b"><v>${Number(cell)}</v></c>`;
  const isNumber = typeof cell === "number" && Math.abs(cell) < LARGEST_NUMBER;
  return isNumber ? `<c r="${at}"><v>${cell}</v></c>` : textCell(at, String(cell), STYLE.text);
}

/** What is typed into a column of text stays text, so that 0171 keeps its zero. */
function columnXml(field: FieldMeta, column: number): string {
  const isText = kindOf(field).cellType === undefined && !field.references;
  return `<col min="${column + 1}" max="${column + 1}" width="20" customWidth="1" style="${isText ? STYLE.text : 0}"/>`;
}

async function* sheetXml(
  fields: FieldMeta[],
  pages: AsyncIterable<Row[]> | Row[][],
): AsyncGenerator<Uint8Array> {
  const letters = fields.map((_, column) => lettersOf(column));
  const header = fields.map(({ name }, column) => textCell(`${letters[column]}1`, name, STYLE.header));
  const frozen =
    '<sheetViews><sheetView workbookViewId="0"><pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>';
  yield utf8.encode(
    `${XML}<worksheet ${MAIN}>${frozen}<cols>${fields.map(columnXml).join("")}</cols><sheetData><row r="1">${header.join("")}</row>`,
  );
  let number = 1;
  for await (const rows of pages) {
    const written = rows.map(
      (row) =>
        `<row r="${++number}">${fields.map((field, column) => cellXml(`${letters[column]}${number}`, field, row)).join("")}</row>`,
    );
    yield utf8.encode(written.join(""));
  }
  yield utf8.encode("</sheetData></worksheet>");
}

/** A workbook of one sheet, zipped as it is written. Text is marked as text, so nothing in it is ever a formula. */
export async function* writeXlsx(
  title: string,
  fields: FieldMeta[],
  pages: AsyncIterable<Row[]> | Row[][],
): AsyncGenerator<Uint8Array> {
  let fail: (error: unknown) => void = () => {};
  const { readable, writable } = new TransformStream<Uint8Array, Uint8Array>({
    start: (controller) => void (fail = (error) => controller.error(error)),
  });
  const zip = new ZipWriter(writable, { useWebWorkers: false, zip64: false, extendedTimestamp: false });
  async function write(): Promise<void> {
    for (const [path, xml] of Object.entries(fixedParts(title))) {
      // oxlint-disable-next-line no-await-in-loop -- parts that are added together are held in memory
      await zip.add(path, new TextReader(XML + xml));
    }
    await zip.add("xl/worksheets/sheet1.xml", streamOf(sheetXml(fields, pages)));
    await zip.close();
  }
  write().catch((error: unknown) => fail(error));
  yield* readable;
}
