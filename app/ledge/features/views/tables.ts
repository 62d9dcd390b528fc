import { index, integer, sqliteTable, text } from "drizzle-orm/sqlite-core";
import { users } from "../../core/auth/tables.ts";
import { v } from "../../core/schema/v.ts";

/** A list as someone has named it: its filters, search, columns and order, as the list's own parameters. */
export const views = sqliteTable(
  "ledge_views",
  {
    id: v(
      text()
        .primaryKey()
        .$defaultFn(() => crypto.randomUUID()),
      { kind: "uuid" },
    ),
    name: v(text().notNull(), { maxLength: 60 }),
    tableName: v(text("table_name").notNull(), { maxLength: 200 }),
    search: v(text().notNull(), { maxLength: 8000, pattern: /^\?/ }),
    shared: v(integer({ mode: "boolean" }).notNull().default(false), {
      label: "Share with everyone who can read this table",
    }),
    ownerId: text("owner_id")
      .notNull()
      .references(() => users.id, { onDelete: "cascade" }),
  },
  (view) => [
    index("ledge_views_table").on(view.tableName, view.name),
    index("ledge_views_owner").on(view.ownerId),
  ],
);
