import { integer, sqliteTable, text } from "drizzle-orm/sqlite-core";

export const rateLimits = sqliteTable("ledge_rate_limits", {
  key: text().primaryKey(),
  count: integer().notNull(),
  resetsAt: integer("resets_at", { mode: "timestamp_ms" }).notNull(),
});
