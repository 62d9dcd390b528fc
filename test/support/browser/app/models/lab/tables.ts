import { blob, integer, real, sqliteTable, text } from "drizzle-orm/sqlite-core";
import { v } from "#ledge/schema";

export const regions = sqliteTable("regions", {
  id: integer().primaryKey(),
  name: text().notNull().unique(),
});

export const makers = sqliteTable("makers", {
  id: integer().primaryKey(),
  name: text().notNull(),
  motto: text(),
  regionId: integer()
    .notNull()
    .references(() => regions.id),
});

/** A column of every kind. */
export const samples = sqliteTable("samples", {
  id: integer().primaryKey(),
  name: text().notNull(),
  nickname: text(),
  notes: text(),
  story: v(text(), { kind: "markdown" }),
  email: text(),
  website: text(),
  phone: text(),
  uuid: text(),
  count: integer(),
  serial: v(integer(), { kind: "bigint" }),
  price: real(),
  active: integer({ mode: "boolean" }).notNull().default(true),
  approved: integer({ mode: "boolean" }),
  size: text({ enum: ["small", "extra_large"] }),
  day: v(text(), { kind: "date" }),
  moment: integer({ mode: "timestamp_ms" }),
  departure: v(text(), { kind: "dateTime" }),
  settings: text({ mode: "json" }),
  tags: v(text({ mode: "json" }).$type<string[]>(), { kind: "stringList" }),
  makerId: integer().references(() => makers.id),
  photo: blob(),
});

export const contacts = sqliteTable("contacts", {
  id: integer().primaryKey(),
  name: v(text().notNull(), { maxLength: 40 }),
  email: text().unique(),
  phone: text(),
  website: text(),
  pin: text(),
  age: v(integer(), { min: 0 }),
  bio: text(),
  plan: text({ enum: ["free", "team"] })
    .notNull()
    .default("free"),
  subscribed: integer({ mode: "boolean" }).notNull().default(true),
  source: text(),
  regionId: integer().references(() => regions.id),
});

/** Holds 120 rows that no test changes. */
export const parcels = sqliteTable("parcels", {
  id: integer().primaryKey(),
  name: text().notNull(),
  sender: text().notNull(),
  street: text().notNull(),
  town: text().notNull(),
  contents: text().notNull(),
  weight: integer().notNull(),
  price: real().notNull(),
});

/** Holds 2,000 rows. A test that changes some puts them back. */
export const tickets = sqliteTable("tickets", {
  id: integer().primaryKey(),
  name: text().notNull(),
  seat: integer().notNull(),
  price: real().notNull(),
  regionId: integer().references(() => regions.id),
});

/** Belongs to the tests of the table interfaces, which empty it. */
export const chores = sqliteTable("chores", {
  id: integer().primaryKey(),
  name: v(text().notNull().unique(), { maxLength: 20 }),
  points: integer(),
  done: integer({ mode: "boolean" }).notNull().default(false),
  due: integer({ mode: "timestamp" }),
});

/** Has grants for scopes, and a cell and an input that fail on the reading "broken". */
export const gauges = sqliteTable("gauges", {
  id: integer().primaryKey(),
  name: text().notNull(),
  reading: text(),
  cost: integer(),
  teamId: text(),
});
