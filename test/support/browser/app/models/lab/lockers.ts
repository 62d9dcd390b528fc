import { blob, integer, sqliteTable, text } from "drizzle-orm/sqlite-core";
import { v } from "#ledge/schema";

export const lockers = sqliteTable("lockers", {
  id: integer().primaryKey(),
  name: text().notNull(),
  code: v(text().notNull(), { secret: true }),
  photo: blob(),
});
