import { integer, sqliteTable, text } from "drizzle-orm/sqlite-core";
import { defineModel } from "#ledge/data";
import { v } from "#ledge/schema";

export const repairs = sqliteTable("repairs", {
  id: integer().primaryKey(),
  name: text().notNull(),
  stage: v(
    text({ enum: ["open", "working", "done"] })
      .notNull()
      .default("open"),
    { colors: { done: "green" } },
  ),
  price: v(integer(), { kind: "money", currency: "EUR" }),
  startsAt: integer({ mode: "timestamp" }),
  endsAt: integer({ mode: "timestamp" }),
});

export const repairsModel = defineModel(repairs, {
  layout: { type: "board", by: "stage" },
  views: [{ name: "Diary", layout: { type: "calendar", by: "startsAt", until: "endsAt" } }],
  transitions: { stage: { open: ["working"], working: ["open", "done"] } },
  validate: ({ row }) =>
    row.stage === "done" && row.price === null ? { price: "Give it a price first." } : undefined,
});
