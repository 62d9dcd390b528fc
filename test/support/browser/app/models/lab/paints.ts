import { integer, sqliteTable, text } from "drizzle-orm/sqlite-core";
import { createAction } from "#ledge/actions/server";
import { op } from "#ledge/data";
import { v } from "#ledge/schema";

/** Has a column of the kind that color.panel.tsx adds. */
export const paints = sqliteTable("paints", {
  id: integer().primaryKey(),
  name: text().notNull(),
  shade: v(text(), { kind: "color", swatches: ["#0A5"] }),
});

export const repaint = createAction({
  name: "repaint",
  table: paints,
  verb: "update",
  input: { newShade: v(text().notNull(), { kind: "color" }) },
  success: "Repainted.",
  run: ({ row, input }) => op.update(paints, row._key, { shade: input.newShade }),
});
