import { integer, text } from "drizzle-orm/sqlite-core";
import { v } from "./v.ts";

// Columns that several of the kit's tables have.

export const TIME = { mode: "timestamp_ms" } as const;

export const id = v(
  text()
    .primaryKey()
    .$defaultFn(() => crypto.randomUUID()),
  { kind: "uuid" },
);

export const createdAt = integer("created_at", TIME)
  .notNull()
  .$defaultFn(() => new Date());
