import { type AnySQLiteColumn, integer, sqliteTable, text } from "drizzle-orm/sqlite-core";
import { createAction } from "#ledge/actions/server";
import { defineModel, op } from "#ledge/data";

export const units = sqliteTable("units", {
  id: integer().primaryKey(),
  name: text().notNull(),
  parentId: integer().references((): AnySQLiteColumn => units.id),
});

export const unitsModel = defineModel(units, { tree: "parentId" });

export const receipts = sqliteTable("receipts", { id: integer().primaryKey(), name: text().notNull() });

export const receiptsModel = defineModel(receipts, { undoable: false });

export const replaceUnit = createAction({
  name: "replaceUnit",
  label: "Replace",
  table: units,
  verb: "delete",
  run: ({ row }) => [op.delete(units, row._key), op.create(units, { name: `${row.name} II` })],
});
