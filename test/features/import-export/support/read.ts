import { integer, real, sqliteTable, text } from "drizzle-orm/sqlite-core";
import { InvalidValue } from "../../../../app/ledge/core/schema/errors.ts";
import type { TableInfo } from "../../../../app/ledge/core/schema/types.ts";
import { introspectTable, v } from "../../../../app/ledge/entries/schema.ts";
import { readCell } from "../../../../app/ledge/features/import-export/cells/read-cell.ts";
import { readImportOptions } from "../../../../app/ledge/features/import-export/import/options.ts";
import { Survey } from "../../../../app/ledge/features/import-export/import/survey.ts";

const meta = introspectTable(
  sqliteTable("goods", {
    id: integer().primaryKey(),
    name: text(),
    maker: text(),
    stock: integer(),
    price: real(),
    active: integer({ mode: "boolean" }),
    day: v(text(), { kind: "date" }),
    moment: integer({ mode: "timestamp_ms" }),
  }),
);
const can = { read: true, create: true, update: true };
const fields = meta.fields.map((field) => ({ ...field, can }));
const goods: TableInfo = {
  ...meta,
  fields,
  can,
  referencedBy: [],
  labelFields: ["name"],
  listColumns: [],
  sort: [],
};

/** Reads a file as an import does, short of the database. A cell that is refused gives "!" and the reason. */
export async function read(file: string | Uint8Array | Promise<Uint8Array>, query = "") {
  const bytes = typeof file === "string" ? new TextEncoder().encode(file) : await file;
  const source = {
    size: bytes.length,
    stream: () => ReadableStream.from([bytes]),
    slice: async (offset: number, length: number) => bytes.slice(offset, offset + length),
  };
  const survey = await Survey.of(goods, source, readImportOptions(new URLSearchParams(query), "UTC"));
  const rows = (await Array.fromAsync(survey.chunks())).flat();
  const { layout, ...found } = survey.conclude();
  const values = rows.map(({ cells, broken, fault }) =>
    layout.mapped.flatMap((name, at) => {
      const field = fields.find((one) => one.name === name);
      if (!field) return [];
      if (fault || broken?.includes(at)) return [`!${fault?.message ?? cells[at]}`];
      try {
        return [readCell(field, cells[at], { ...layout, spelling: layout.spellings[field.name] })];
      } catch (error) {
        if (error instanceof InvalidValue) return [`!${error.message}`];
        throw error;
      }
    }),
  );
  return { ...survey.sheet, ...found, values, said: found.notes.join(" ") };
}
