// What a fragment in the manual may take as the reader's own. It imports what it needs of the kit itself.
import { integer, real, sqliteTable, text } from "drizzle-orm/sqlite-core";
import type { ReactNode } from "react";
import type { createAction } from "#ledge/actions/server";
import type { Database } from "#ledge/data/server";
import type { InputProps } from "#ledge/forms";
import type { RowOf } from "#ledge/schema";
import type { createWorker } from "#ledge/worker/server";

const id = integer().primaryKey();

export const posts = sqliteTable("posts", {
  id,
  title: text().notNull(),
  slug: text().notNull(),
  published: integer({ mode: "boolean" }).notNull().default(false),
  publishedAt: integer({ mode: "timestamp" }),
  authorId: text().notNull(),
  editorNotes: text(),
  coverId: text(),
  categoryId: integer(),
});
export const comments = sqliteTable("comments", { id, postId: integer().notNull(), body: text().notNull() });
export const contacts = sqliteTable("contacts", {
  id,
  name: text().notNull(),
  age: integer(),
  email: text(),
  phone: text(),
  pin: text(),
  plan: text({ enum: ["free", "paid"] }),
  source: text(),
});
export const branches = sqliteTable("branches", { id });
export const customers = sqliteTable("customers", { id, name: text(), status: text() });
export const bikes = sqliteTable("bikes", { id, customerId: integer() });
export const jobs = sqliteTable("jobs", {
  id,
  branchId: integer(),
  bikeId: integer(),
  mechanicId: text(),
  total: integer(),
});
export const invoices = sqliteTable("invoices", {
  id,
  customerId: integer().notNull(),
  teamId: text(),
  total: integer(),
});
export const invoiceLines = sqliteTable("invoice_lines", {
  id,
  invoiceId: integer().notNull(),
  price: real(),
});
export const drafts = sqliteTable("drafts", { id });
export const orders = sqliteTable("orders", { id, state: text(), teamId: text(), total: real() });
export const bookings = sqliteTable("bookings", { id, slot: text() });
export const tracks = sqliteTable("tracks", { id, name: text().notNull(), composer: text() });

export declare const db: Database;
export declare const key: string;
export declare const userId: string;
export declare const post: RowOf<typeof posts>;
export declare const contact: RowOf<typeof contacts>;
export declare const draft: RowOf<typeof drafts> | null;
export declare const lines: { price: number }[];
export declare function save(...values: unknown[]): Promise<void>;
export declare function findTrips(fields: object): Promise<string[]>;
export declare function MyInput(props: InputProps): ReactNode;
export declare function NoteCard(props: { contactId: number }): ReactNode;
export declare const publishPost: ReturnType<typeof createAction>;
export declare const rejectPost: typeof publishPost;
export declare const options: Parameters<typeof createWorker>[0];
