import { sql } from "drizzle-orm";
import { check, integer, sqliteTable, text } from "drizzle-orm/sqlite-core";
import { createAction } from "#ledge/actions/server";
import { defineModel, field, op } from "#ledge/data";
import { v } from "#ledge/schema";

// A small shop with one of each business rule. Authors sell, and may not read the parts' stock.

const id = () => integer().primaryKey();

export const customers = sqliteTable("customers", {
  id: id(),
  name: text(),
  spent: integer().notNull().default(0),
  creditLimit: integer(),
});
export const parts = sqliteTable("parts", {
  id: id(),
  name: text(),
  price: integer().notNull().default(0),
  stock: v(integer().notNull().default(0), { min: 0, message: "Not enough in stock." }),
});
export const orders = sqliteTable(
  "orders",
  {
    id: id(),
    number: text().notNull(),
    branch: text().notNull().default("north"),
    customerId: integer().references(() => customers.id, { onDelete: "cascade" }),
    status: text({ enum: ["open", "packed", "sent"] })
      .notNull()
      .default("open"),
    bookedOn: v(text(), { kind: "date" }),
    dueOn: v(text(), { kind: "date", format: "DD/MM/YYYY" }),
    discount: integer(),
    total: integer().notNull().default(0),
    lineCount: integer().notNull().default(0),
    dearest: integer(),
  },
  (order) => [check("small_discount", sql`${order.discount} <= 20`)],
);
export const lines = sqliteTable("lines", {
  id: id(),
  orderId: integer()
    .notNull()
    .references(() => orders.id, { onDelete: "cascade" }),
  partId: integer()
    .notNull()
    .references(() => parts.id),
  quantity: integer().notNull(),
  price: integer().notNull(),
  note: text(),
});

const ALL = ["read", "create", "update", "delete"];
const take = (line, sign) => op.update(parts, line.partId, { stock: op.add(sign * line.quantity) });

export const shop = {
  customersModel: defineModel(customers, {
    grants: [{ role: "author", can: "read" }],
    totals: { spent: { over: orders.customerId, sum: orders.total, where: { status: { neq: "open" } } } },
    checks: [
      { field: "spent", where: { spent: { lte: field("creditLimit") } }, message: "Over the credit limit." },
    ],
  }),
  partsModel: defineModel(parts, {
    grants: [
      { role: "author", can: "read", except: ["stock"] },
      { role: "editor", can: "read" },
    ],
  }),
  ordersModel: defineModel(orders, {
    grants: [{ role: "author", can: ALL }],
    labelFields: ["number"],
    totals: {
      total: { over: lines.orderId, sum: sql`${lines.quantity} * ${lines.price}` },
      lineCount: { over: lines.orderId, count: true },
      dearest: { over: lines.orderId, max: lines.price },
    },
    numbering: { number: { format: "A-{year}-{00}", per: "branch" } },
    transitions: { status: { open: ["packed"], packed: ["sent", "open"] } },
    checks: [
      { field: "dueOn", where: { dueOn: { gte: field("bookedOn") } }, message: "Due before it was booked." },
    ],
    constraints: { small_discount: { field: "discount", message: "At most 20%." } },
  }),
  linesModel: defineModel(lines, {
    grants: [
      { role: "author", can: "read" },
      { role: "author", can: ["create", "update", "delete"], except: ["price"] },
    ],
    labelFields: ["note"],
    prepare: async ({ values, db }) => ({
      note: values.note?.trim(),
      price: values.price ?? (values.partId && (await db.get(parts, values.partId)).price),
    }),
    validate: ({ row }) => (row.quantity > 99 ? { quantity: "At most 99." } : undefined),
    on: {
      create: ({ row }) => take(row, -1),
      update: ({ row, before }) => [take(before, 1), take(row, -1)],
      delete: ({ before }) => take(before, 1),
    },
  }),
  addOne: createAction({
    name: "addOne",
    table: orders,
    verb: "update",
    run: ({ row }) => op.create(lines, { orderId: row.id, partId: 1, quantity: 1 }),
  }),
};
