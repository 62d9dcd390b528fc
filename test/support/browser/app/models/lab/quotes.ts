import { integer, sqliteTable, text } from "drizzle-orm/sqlite-core";
import { defineWorkflow } from "#ledge/jobs/server";
import { v } from "#ledge/schema";

/** Has money, and an enum with a value for each colour. */
export const quotes = sqliteTable("quotes", {
  id: integer().primaryKey(),
  name: text().notNull(),
  price: v(integer(), { kind: "money", currency: "EUR" }),
  stage: v(text({ enum: ["draft", "in_review", "sent", "late", "won", "paid", "lost", "kept"] }), {
    labels: { in_review: "Being reviewed" },
    colors: {
      draft: "gray",
      in_review: "yellow",
      sent: "blue",
      late: "orange",
      won: "green",
      paid: "teal",
      lost: "red",
      kept: "purple",
    },
  }),
});

export const yearEnd = defineWorkflow({
  name: "yearEnd",
  role: "admin",
  schedule: "0 6 1 1 *",
  timeZone: "Europe/Berlin",
  run: async () => {},
});
