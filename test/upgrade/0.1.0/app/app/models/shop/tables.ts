import { blob, index, integer, primaryKey, real, sqliteTable, text } from "drizzle-orm/sqlite-core";
import { teams, users } from "#ledge/auth";
import { defineStorage } from "#ledge/files";
import { type ColumnOptions, v } from "#ledge/schema";

const MONEY: ColumnOptions = { min: 0, max: 100_000, scale: 2 };

export const storage = defineStorage({ scan: { accept: ["image/png", "text/plain"], maxSize: 1_000_000 } });

export const customers = sqliteTable("customers", {
  id: integer().primaryKey(),
  name: v(text({ length: 80 }).notNull(), { minLength: 2, label: "Full name", help: "As on the invoice." }),
  email: v(text().unique(), { lowercase: true }),
  tier: text({ enum: ["plain", "gold"] })
    .notNull()
    .default("plain"),
  bornOn: v(text("born_on"), { kind: "date", format: "DD/MM/YYYY" }),
  labels: v(text({ mode: "json" }), { kind: "stringList" }),
  settings: text({ mode: "json" }),
  badge: blob({ mode: "buffer" }),
  cardNumber: integer("card_number"),
  notes: text(),
  teamId: text("team_id").references(() => teams.id, { onDelete: "set null" }),
});

export const orders = sqliteTable(
  "orders",
  {
    id: integer().primaryKey({ autoIncrement: true }),
    code: v(text().notNull().unique(), { pattern: /^[A-Z]-\d+$/, message: "Write it as A-1." }),
    customerId: integer("customer_id")
      .notNull()
      .references(() => customers.id, { onDelete: "cascade" }),
    ownerId: text("owner_id")
      .notNull()
      .references(() => users.id),
    total: v(real().notNull().default(0), MONEY),
    shipped: integer({ mode: "boolean" }).notNull().default(false),
    carrier: text(),
    scanId: storage.column("scan", "scan_id"),
    createdAt: integer("created_at", { mode: "timestamp" })
      .notNull()
      .$defaultFn(() => new Date()),
  },
  (order) => [index("orders_customer").on(order.customerId), index("orders_scan").on(order.scanId)],
);

export const orderLines = sqliteTable(
  "order_lines",
  {
    orderId: integer("order_id")
      .notNull()
      .references(() => orders.id, { onDelete: "cascade" }),
    product: text().notNull(),
    quantity: integer().notNull(),
  },
  (line) => [primaryKey({ columns: [line.orderId, line.product] })],
);

export const memos = sqliteTable("memos", {
  id: integer().primaryKey({ autoIncrement: true }),
  text: text().notNull(),
  customerId: integer("customer_id").references(() => customers.id, { onDelete: "set null" }),
});
