import { blob, integer, primaryKey, real, sqliteTable, text } from "drizzle-orm/sqlite-core";
import { beforeAll, expect, test } from "vitest";
import { op } from "#ledge/data";
import { imageColumns } from "../../../app/ledge/core/data/images.ts";
import { sql } from "../../support/client.ts";
import { createTables, databaseOf, dump, refusalOf } from "../../support/kit.ts";

const samples = sqliteTable("samples", {
  id: integer().primaryKey(),
  big: integer(),
  exact: real(),
  bytes: blob({ mode: "buffer" }),
  words: text("odd 'name."),
});
const projects = sqliteTable("projects", {
  id: integer().primaryKey(),
  code: text().unique(),
  leadTaskId: integer("lead_task_id").references(() => tasks.id, { onDelete: "cascade" }),
});
const tasks = sqliteTable("tasks", {
  id: integer().primaryKey(),
  projectId: integer("project_id").references(() => projects.id, { onDelete: "cascade" }),
  parentId: integer("parent_id").references(() => tasks.id, { onDelete: "cascade" }),
});
const notes = sqliteTable("notes", {
  id: integer().primaryKey(),
  taskId: integer("task_id").references(() => tasks.id, { onDelete: "set null" }),
  projectId: integer("project_id").references(() => projects.id, { onDelete: "cascade" }),
});
const timings = sqliteTable("timings", {
  taskId: integer("task_id").references(() => tasks.id, { onDelete: "cascade" }),
  hours: integer(),
});
const budgets = sqliteTable(
  "budgets",
  {
    code: text()
      .notNull()
      .references(() => projects.code, { onUpdate: "cascade" }),
    year: integer().notNull(),
  },
  (budget) => [primaryKey({ columns: [budget.code, budget.year] })],
);
const wideColumns = Array.from({ length: 99 }, (_, index) => `f${index}`);
const wide = sqliteTable("wide", {
  id: integer().primaryKey(),
  ...Object.fromEntries(wideColumns.map((name) => [name, text()])),
});
const schema = { samples, projects, tasks, notes, timings, budgets, wide };
const db = databaseOf(schema);

const changesOf = async (commit) =>
  (
    await sql(
      "select table_name || row_key || ' ' || event || iif(cascaded, '*', '') as change from ledge_changes where commit_id = ? order by 1",
      commit,
    )
  ).map(({ change }) => change);

/** A commit's images of one table, in the form that `dump` gives for live rows. */
async function imagesOf(commit, table, side) {
  const columns = imageColumns(db.context.models.get(table), "l", side);
  await sql("drop view if exists images");
  await sql(
    `create view images as select ${columns} from ledge_changes l where commit_id = '${commit}' and table_name = '${table}'`,
  );
  return dump("images");
}

beforeAll(() => createTables(schema));

test("holds who changed what", async () => {
  const { commit, rows } = await db.commit(op.create(projects, { code: "who" }));
  const [change] = await sql("select * from ledge_changes where commit_id = ?", commit);
  expect(change).toMatchObject({
    actor_id: "admin",
    actor_name: "Admin",
    verb: "create",
    event: "INSERT",
    row_key: `[${rows[0].id}]`,
    before: null,
  });
  expect(JSON.parse(change.after)).toEqual({ id: rows[0].id, code: "who", lead_task_id: null });
});

test("holds big integers, reals, blobs and odd text exactly", async () => {
  await sql(`insert into samples values (1, 9007199254740993, 0.1 + 0.2, x'00ff10', '{"a":1}'), (2, -9223372036854775808, 1e-320, x'', 'a' || char(0) || '😀'),
    (3, 'text', 1.0, 'not bytes', x'ff'), (4, null, 9e999, null, '[1]')`);
  const before = await dump("samples");
  const { commit } = await db.commit([1, 2, 3, 4].map((key) => op.delete(samples, key)));
  expect(await imagesOf(commit, "samples", "before")).toEqual(before);
});

test("keeps large values beside the images, so that no row or string passes D1's 2 MB", async () => {
  const bytes = (fill) => new Uint8Array(900_000).fill(fill);
  const { rows } = await db.commit(op.create(samples, { bytes: bytes(1), words: "\u0001".repeat(900_000) }));
  const { commit } = await db.commit(op.update(samples, rows[0]._key, { bytes: bytes(2) }));
  const kept = await sql(
    `select side, column_name as name, length(value) as size, hex(substr(value, 1, 1)) as first, octet_length(before) + octet_length(after) < 200 as small
     from ledge_changes join ledge_change_values using (seq) where commit_id = ? order by 1, 2`,
    commit,
  );
  expect(kept.map((row) => Object.values(row).join())).toEqual([
    "after,bytes,900000,02,1",
    "after,odd 'name.,900000,01,1",
    "before,bytes,900000,01,1",
    "before,odd 'name.,900000,01,1",
  ]);
  const columns = imageColumns(db.context.models.get("samples"), "l", "after");
  const same = `select count(*) as n from (select ${columns} from ledge_changes l where commit_id = ?) i join samples s using (id, bytes, "odd 'name.")`;
  expect(await sql(same, commit)).toEqual([{ n: 1 }]);
});

test("holds every row that a delete cascades to or clears, through trees and circles", async () => {
  await sql("insert into projects (id) values (10), (11), (12)");
  await sql(
    "insert into tasks values (1, 10, null), (2, null, 1), (3, null, 2), (4, 11, null), (5, 12, null)",
  );
  await sql("update projects set lead_task_id = 3 where id = 11");
  await sql("insert into notes values (1, 3, null), (2, 4, 10), (3, 5, 12)");
  await sql("insert into timings values (4, 1), (4, 1), (5, 2)");
  const before = await dump("tasks");

  const { commit } = await db.commit(op.delete(projects, 10));

  expect(await changesOf(commit)).toEqual([
    "notes[1] UPDATE*",
    "notes[2] DELETE*",
    "projects[10] DELETE",
    "projects[11] DELETE*",
    "tasks[1] DELETE*",
    "tasks[2] DELETE*",
    "tasks[3] DELETE*",
    "tasks[4] DELETE*",
    "timings[1] DELETE*",
    "timings[2] DELETE*",
  ]);
  expect([...(await imagesOf(commit, "tasks", "before")), ...(await dump("tasks"))]).toEqual(before);
  const cleared =
    "select before ->> 'task_id' as was, after ->> 'task_id' as now from ledge_changes where commit_id = ? and event = 'UPDATE'";
  expect(await sql(cleared, commit)).toEqual([{ was: 3, now: null }]);
});

test("says so when a cascade is deeper than D1 will follow", async () => {
  await sql(
    "with recursive n (i) as (select 100 union all select i + 1 from n where i < 130) insert into tasks select i, null, nullif(i - 1, 99) from n",
  );
  expect(await refusalOf(db.commit(op.delete(tasks, 100)))).toMatchObject({
    status: 409,
    detail: expect.stringContaining("too many levels"),
  });
});

test("follows an update that cascades into other rows' keys", async () => {
  await sql("insert into projects (id, code) values (20, 'old')");
  await sql("insert into budgets values ('old', 2024), ('old', 2025)");
  const { commit } = await db.commit(op.update(projects, 20, { code: "new" }));
  expect(await changesOf(commit)).toEqual([
    'budgets["new",2024] UPDATE*',
    'budgets["new",2025] UPDATE*',
    "projects[20] UPDATE",
  ]);
  expect(await imagesOf(commit, "budgets", "after")).toEqual(await dump("budgets"));
  expect(
    await sql(
      "select old_key from ledge_changes where commit_id = ? and cascaded order by 1 limit 1",
      commit,
    ),
  ).toEqual([{ old_key: '["old",2024]' }]);
});

test("holds a table of 100 columns, past D1's limits on parameters, arguments and result columns", async () => {
  const values = (prefix) => Object.fromEntries(wideColumns.map((name) => [name, prefix + name]));
  const { rows } = await db.commit(op.create(wide, values("a")));
  const changed = await db.commit(op.update(wide, rows[0]._key, values("b"), values("a")));
  expect(changed.rows[0]).toMatchObject(values("b"));
  expect((await db.list(wide, { q: "BF98" })).data).toMatchObject([values("b")]);
  expect(await imagesOf(changed.commit, "wide", "after")).toEqual(await dump("wide"));
});
