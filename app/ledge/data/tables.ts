import { blob, index, integer, primaryKey, sqliteTable, text } from "drizzle-orm/sqlite-core";

/** The change log: one row for each row that a commit wrote. docs/architecture.md gives its format. */
export const changes = sqliteTable(
  "ledge_changes",
  {
    seq: integer().primaryKey({ autoIncrement: true }),
    commitId: text("commit_id").notNull(),
    op: integer().notNull(),
    at: integer({ mode: "timestamp_ms" }).notNull(),
    actorId: text("actor_id"),
    actorName: text("actor_name"),
    impersonatorId: text("impersonator_id"),
    impersonatorName: text("impersonator_name"),
    action: text(),
    verb: text().notNull(),
    tableName: text("table_name").notNull(),
    rowKey: text("row_key").notNull(),
    oldKey: text("old_key"),
    event: text({ enum: ["INSERT", "UPDATE", "DELETE"] }).notNull(),
    cascaded: integer({ mode: "boolean" }).notNull(),
    before: text(),
    after: text(),
  },
  (table) => [
    index("ledge_changes_commit").on(table.commitId, table.op),
    index("ledge_changes_row").on(table.tableName, table.rowKey),
  ],
);

/** Values too large for a change's JSON images, each in its own storage class. */
export const changeValues = sqliteTable(
  "ledge_change_values",
  {
    seq: integer()
      .notNull()
      .references(() => changes.seq, { onDelete: "cascade" }),
    side: text({ enum: ["before", "after"] }).notNull(),
    columnName: text("column_name").notNull(),
    value: blob().notNull(),
  },
  (table) => [primaryKey({ columns: [table.seq, table.side, table.columnName] })],
);

/** Effects that commits have promised. Never a model, since a payload can hold anything. */
export const outbox = sqliteTable(
  "ledge_outbox",
  {
    id: text().primaryKey(),
    commitId: text("commit_id").notNull(),
    kind: text().notNull(),
    target: text().notNull(),
    summary: text().notNull(),
    payload: text(),
    state: text({ enum: ["pending", "sending", "sent", "failed"] }).notNull(),
    attempts: integer().notNull(),
    dueAt: integer("due_at", { mode: "timestamp_ms" }),
    error: text(),
    receipt: text(),
    createdAt: integer("created_at", { mode: "timestamp_ms" }).notNull(),
  },
  (table) => [
    index("ledge_outbox_due").on(table.dueAt),
    index("ledge_outbox_state").on(table.state, table.createdAt),
  ],
);
