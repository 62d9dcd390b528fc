import { sql } from "drizzle-orm";
import { index, integer, real, sqliteTable, text } from "drizzle-orm/sqlite-core";
import { defineModel, me, op } from "#ledge/data";
import { v } from "#ledge/schema";

// The benchmark's tables: one shape at two sizes, each with 8 list columns and 3 labelled references.

export const makers = sqliteTable("makers", { id: integer().primaryKey(), name: text().notNull() });

const columns = {
  id: integer().primaryKey(),
  name: text().notNull(),
  makerId: integer().references(() => makers.id),
  sellerId: integer().references(() => makers.id),
  shipperId: integer().references(() => makers.id),
  remark: text(),
  grade: integer(),
  price: real().notNull(),
};

export const small = sqliteTable("small", columns, (row) => [index("small_grade").on(row.grade)]);
export const large = sqliteTable("large", columns, (row) => [index("large_grade").on(row.grade)]);

/** For aggregates. */
export const payments = sqliteTable("payments", {
  id: integer().primaryKey(),
  makerId: integer().references(() => makers.id),
  amount: v(integer().notNull(), { kind: "money", currency: "EUR" }),
  paidOn: v(text().notNull(), { kind: "date" }),
  paidAt: integer({ mode: "timestamp" }).notNull(),
});

export const imported = sqliteTable("imported", columns);
export const reimported = sqliteTable("reimported", columns);

export const makersModel = defineModel(makers, { grants: [{ role: "reader", can: "read" }] });
export const smallModel = defineModel(small, { grants: [{ role: "reader", can: ["read", "update"] }] });
export const largeModel = defineModel(large, { listIndexes: true });

/** Everyone reads it, and each sees other rights on it. */
export const remarks = sqliteTable("remarks", { id: integer().primaryKey(), body: text(), ownerId: text() });

export const remarksModel = defineModel(remarks, {
  grants: [
    { role: "reader", can: "read" },
    { role: "reader", can: "update", where: { ownerId: me.id } },
  ],
});

// Order lines in two tables of one shape. Only `lines` has rules: a hook that takes stock, and a total over it.

const counted = { id: integer().primaryKey(), amount: integer().notNull().default(0) };
export const orders = sqliteTable("orders", counted);
export const parts = sqliteTable("parts", counted);

const lineColumns = {
  id: integer().primaryKey(),
  orderId: integer()
    .notNull()
    .references(() => orders.id),
  partId: integer()
    .notNull()
    .references(() => parts.id),
  quantity: integer().notNull(),
  price: integer().notNull(),
};

export const plainLines = sqliteTable("plain_lines", lineColumns, (row) => [
  index("plain_order").on(row.orderId),
]);
export const lines = sqliteTable("lines", lineColumns, (row) => [index("lines_order").on(row.orderId)]);

export const ordersModel = defineModel(orders, {
  totals: { amount: { over: lines.orderId, sum: sql`${lines.quantity} * ${lines.price}` } },
});
export const linesModel = defineModel(lines, {
  on: { create: ({ row }) => op.update(parts, row.partId, { amount: op.add(-row.quantity) }) },
});
