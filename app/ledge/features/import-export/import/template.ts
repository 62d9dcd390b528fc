import { utf8 } from "../../../core/schema/bytes.ts";
import { badQuery } from "../../../core/schema/query.ts";
import type { TableInfo } from "../../../core/schema/types.ts";
import { BYTE_ORDER_MARK, csvLine } from "../../../core/schema/csv.ts";
import { download } from "../export/download.ts";
import { writeXlsx } from "../export/xlsx.ts";
import { fieldFor, importableFields } from "./mapping.ts";

/** An empty file with a column for each field that the caller can fill in. */
export function downloadTemplate(table: TableInfo, format: string): Response {
  if (format !== "csv" && format !== "xlsx") throw badQuery("format must be csv or xlsx.");
  const importable = importableFields(table);
  // Someone who may only change rows needs their keys.
  const fields = importable
    .filter(({ name, generated, can }) =>
      table.can.create ? can.create && !generated : can.update || table.primaryKey.includes(name),
    )
    .map((field) => ({
      ...field,
      name: fieldFor(importable, field.label) === field ? field.label : field.name,
    }));
  async function* header(): AsyncGenerator<Uint8Array> {
    yield utf8.encode(BYTE_ORDER_MARK + csvLine(fields.map(({ name }) => name)));
  }
  return download(
    `${table.name} template`,
    format,
    format === "csv" ? header() : writeXlsx(table.label, fields, []),
  );
}
