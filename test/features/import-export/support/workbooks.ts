import {
  TextReader,
  Uint8ArrayReader,
  Uint8ArrayWriter,
  ZipWriter,
} from "@zip.js/zip.js/lib/zip-core-custom.js";

// Writes small workbooks from XML, so that a test shows exactly what a file holds.

export type Parts = Record<string, string | Uint8Array>;

/** It does not compress unless `level` says so, which keeps many small files quick. */
export async function zipped(parts: Parts, level = 0): Promise<Uint8Array> {
  const zip = new ZipWriter(new Uint8ArrayWriter(), {
    useWebWorkers: false,
    level,
    lastModDate: new Date(2024, 0),
  });
  for (const [path, part] of Object.entries(parts))
    await zip.add(path, typeof part === "string" ? new TextReader(part) : new Uint8ArrayReader(part));
  return zip.close();
}

/** A text that starts with "<" is the cell's XML. */
type Given = string | number | null;

function cellXml(cell: Given): string {
  if (cell === null) return "<c/>";
  if (typeof cell === "number") return `<c><v>${cell}</v></c>`;
  return cell.startsWith("<") ? cell : `<c t="inlineStr"><is><t>${cell}</t></is></c>`;
}

export function sheetXml(
  rows: Given[][],
  { merges = [] as string[], hidden = [] as number[], cols = "" } = {},
) {
  const written = rows.map(
    (cells, at) => `<row${hidden.includes(at + 1) ? ' hidden="1"' : ""}>${cells.map(cellXml).join("")}</row>`,
  );
  const merged = merges.map((range) => `<mergeCell ref="${range}"/>`).join("");
  return `<worksheet>${cols}<sheetData>${written.join("")}</sheetData><mergeCells>${merged}</mergeCells></worksheet>`;
}

export function relations(list: [type: string, target: string][]): string {
  const written = list.map(
    ([type, target], at) =>
      `<Relationship Id="r${at}" Type="http://purl.oclc.org/ooxml/officeDocument/relationships/${type}" Target="${target}"/>`,
  );
  return `<Relationships>${written.join("")}</Relationships>`;
}

/** A sheet whose name starts with "Hidden" is hidden, and one named "Chart" is a chart. Style 1 has the first of `formats`. */
export function xlsxParts(
  sheets: Record<string, string>,
  { formats = [] as (string | number)[], strings = [] as string[], settings = "" } = {},
): Record<string, string> {
  const names = Object.keys(sheets);
  const listed = names.map(
    (name, at) =>
      `<sheet name="${name}" r:id="r${at}"${name.startsWith("Hidden") ? ' state="hidden"' : ""}/>`,
  );
  const codes = formats.map((code, at) =>
    typeof code === "string" ? `<numFmt numFmtId="${164 + at}" formatCode='${code}'/>` : "",
  );
  const styles = formats.map((code, at) => `<xf numFmtId="${typeof code === "string" ? 164 + at : code}"/>`);
  return {
    "_rels/.rels": relations([["officeDocument", "xl/workbook.xml"]]),
    "xl/workbook.xml": `<workbook>${settings}<sheets>${listed.join("")}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": relations([
      ...names.map((name, at): [string, string] => [
        name === "Chart" ? "chartsheet" : "worksheet",
        `sheet${at}.xml`,
      ]),
      ["styles", "styles.xml"],
      ["sharedStrings", "strings.xml"],
    ]),
    "xl/styles.xml": `<styleSheet><numFmts>${codes.join("")}</numFmts><cellXfs><xf/>${styles.join("")}</cellXfs></styleSheet>`,
    "xl/strings.xml": `<sst>${strings.map((xml) => `<si>${xml}</si>`).join("")}</sst>`,
    ...Object.fromEntries(Object.values(sheets).map((xml, at) => [`xl/sheet${at}.xml`, xml])),
  };
}

export function xlsx(
  rows: Given[][],
  options: Parameters<typeof sheetXml>[1] & Parameters<typeof xlsxParts>[1] = {},
) {
  return zipped(xlsxParts({ Goods: sheetXml(rows, options) }, options));
}

export function odsCell(text: string, attributes = 'office:value-type="string"'): string {
  return `<table:table-cell ${attributes}><text:p>${text}</text:p></table:table-cell>`;
}

export function odsRow(cells: string[], attributes = ""): string {
  const written = cells.map((cell) => (cell.startsWith("<table:") ? cell : odsCell(cell)));
  return `<table:table-row ${attributes}>${written.join("")}</table:table-row>`;
}

export function odsParts(rows: string[]): Record<string, string> {
  return {
    mimetype: "application/vnd.oasis.opendocument.spreadsheet",
    "content.xml": `<office:document-content><office:body><office:spreadsheet><table:table table:name="Goods">${rows.join("")}</table:table></office:spreadsheet></office:body></office:document-content>`,
  };
}
