import { index, integer, sqliteTable, text } from "drizzle-orm/sqlite-core";
import { users } from "../../core/auth/tables.ts";
import { createdAt, id } from "../../core/schema/columns.ts";
import { v } from "../../core/schema/v.ts";

/** A list or a chart that someone has put on the overview, as that list's own parameters. */
export const pins = sqliteTable(
  "ledge_pins",
  {
    id,
    name: v(text().notNull(), { maxLength: 60 }),
    tableName: v(text("table_name").notNull(), { maxLength: 200 }),
    search: v(text().notNull(), { maxLength: 8000, pattern: /^\?/ }),
    shared: v(integer({ mode: "boolean" }).notNull().default(false), {
      label: "Show it to everyone who can read this table",
      help: "Each of them sees only their own rows in it.",
    }),
    ownerId: text("owner_id")
      .notNull()
      .references(() => users.id, { onDelete: "cascade" }),
    createdAt,
  },
  (pin) => [index("ledge_pins_owner").on(pin.ownerId)],
);
