import { desc, gt, sql } from "drizzle-orm";
import { check, index, integer, numeric, sqliteTable, sqliteView, text } from "drizzle-orm/sqlite-core";
import { expect, test } from "vitest";
import type { Migration } from "../../cli/planner/files.ts";
import type { Model } from "../../cli/planner/load-models.ts";
import { planMigration } from "../../cli/planner/plan.ts";

const id = () => integer().primaryKey();
const notes = sqliteTable("notes", { id: id(), title: text() });

function after(models: Model[], byHand = ""): Migration[] {
  return [
    { name: "1_first.sql", sql: planMigration([], models).sql },
    { name: "2_by_hand.sql", sql: byHand },
  ];
}

test("every sort of default, check, index and view settles in one migration", () => {
  const things = sqliteTable(
    "things",
    {
      id: id(),
      flag: integer({ mode: "boolean" }).default(false),
      at: integer({ mode: "timestamp" }).default(new Date(86_400_000)),
      now: text().default(sql`(current_timestamp)`),
      tags: text({ mode: "json" }).default(["it's"]),
      price: numeric({ mode: "number" }).default(-0.5),
      double: integer().generatedAlwaysAs(sql`price * 2`, { mode: "stored" }),
    },
    (t) => [
      check("priced", gt(t.id, 0)),
      index("latest")
        .on(desc(t.at), t.id)
        .where(sql`${t.flag} = ${true}`),
    ],
  );
  const cheap = sqliteView("cheap").as((query) => query.select().from(things).where(gt(things.id, 3)));
  expect(planMigration(after([things, cheap]), [things, cheap]).summary).toEqual([]);
});

test("hand-written SQL that says the same in other words needs no migration", () => {
  const byHand =
    "create table [Notes] (`ID` integer primary key, title varchar(9) unique default \"x\" check(notes.title<>''))";
  const model = sqliteTable("notes", { id: id(), title: text().unique().default("x") }, (t) => [
    check("filled", sql`${t.title} != ''`),
  ]);
  expect(planMigration(after([], byHand), [model]).summary).toEqual([]);
});

test("a new table can refer to a column that a rebuild brings, and a rebuilt table to a new one", () => {
  const topics = sqliteTable("topics", { id: id() });
  const topic = integer().references(() => topics.id);
  const rebuilt = sqliteTable("notes", { id: id(), title: text().notNull(), slug: text().unique(), topic });
  const links = sqliteTable("links", {
    slug: text().references(() => rebuilt.slug, { onDelete: "cascade" }),
  });
  const { sql: script } = planMigration(after([notes]), [topics, rebuilt, links]);
  expect(planMigration(after([notes], script), [topics, rebuilt, links]).summary).toEqual([]);
});

test("a possible rename is never a silent drop", () => {
  const renamedColumn = sqliteTable("notes", { id: id(), heading: text() });
  expect(() => planMigration(after([notes]), [renamedColumn])).toThrow(
    /column notes\.title[^]*--rename notes\.title=heading/,
  );
  expect(() => planMigration(after([notes]), [sqliteTable("memos", { id: id() })])).toThrow(
    /table notes[^]*--rename notes=memos/,
  );
  expect(() => planMigration(after([notes]), [renamedColumn], { renames: ["titel=heading"] })).toThrow(
    "fits nothing",
  );
});

test("a drop takes --allow-drop", () => {
  expect(() => planMigration(after([notes]), [])).toThrow("--allow-drop");
  expect(planMigration(after([notes]), [], { allowDrop: true }).summary).toEqual(["notes: drop the table"]);
});

test("a new NOT NULL column needs a default in SQL", () => {
  const model = sqliteTable("notes", { id: id(), title: text(), slug: text().notNull().$defaultFn(String) });
  expect(() => planMigration(after([notes]), [model])).toThrow("notes.slug is new and NOT NULL");
});

test("an index goes with its model's entry, while what was made by hand stays", () => {
  const indexed = sqliteTable("notes", { id: id(), title: text() }, (t) => [index("by_title").on(t.title)]);
  const byHand =
    "CREATE INDEX mine ON notes (title, id); CREATE TABLE log (line); CREATE VIRTUAL TABLE search USING fts5 (title);";
  expect(planMigration(after([indexed], byHand), [notes])).toMatchObject({
    summary: ["notes: drop the index by_title"],
    leftAlone: ["log"],
  });
});

test.each([
  ["CREATE VIEW titles AS SELECT title FROM notes", "The view titles would not work"],
  ['CREATE INDEX mine ON notes ("title")', 'CREATE INDEX "mine"'],
  [
    "CREATE TRIGGER tidy AFTER UPDATE ON notes BEGIN SELECT new.title; END",
    "The trigger tidy would not work",
  ],
])("a column that hand-written SQL uses cannot be dropped: %s", (byHand, message) => {
  const model = sqliteTable("notes", { id: id() });
  expect(() => planMigration(after([notes], byHand), [model], { allowDrop: true })).toThrow(message);
});

test("the kit's tables are referred to, and never created or changed", () => {
  const users = sqliteTable("ledge_users", { id: text().primaryKey(), extra: text() });
  const owned = sqliteTable("owned", { id: id(), owner: text().references(() => users.id) });
  const kit = after([], "CREATE TABLE ledge_users (id text PRIMARY KEY); CREATE TABLE ledge_other (id);");
  expect(planMigration(kit, [users, owned])).toMatchObject({
    summary: ["owned: create the table"],
    leftAlone: [],
  });
  expect(() => planMigration(kit, [sqliteTable("ledge_mine", { id: id() })])).toThrow("are the kit's");
});

test("models that cannot work are refused with the cause", () => {
  const pointsAt = (column: typeof notes.id | typeof notes.title) =>
    sqliteTable("links", { note: text().references(() => column) });
  expect(() => planMigration([], [pointsAt(notes.id)])).toThrow("there is no table notes");
  expect(() => planMigration([], [notes, pointsAt(notes.title)])).toThrow(
    "no key or unique constraint on (title)",
  );
  expect(() => planMigration([], [notes, sqliteTable("NOTES", { id: id() })])).toThrow("named NOTES");
  expect(() => planMigration([], [sqliteView("ghost", { id: integer() }).existing()])).toThrow(
    "no migration creates it",
  );
});
