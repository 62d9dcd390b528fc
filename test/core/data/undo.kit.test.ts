import { blob, integer, primaryKey, real, sqliteTable, text } from "drizzle-orm/sqlite-core";
import * as fc from "fast-check";
import { beforeAll, beforeEach, describe, expect, test } from "vitest";
import { defineModel, me, op } from "#ledge/data";
import { sql } from "../../support/client.ts";
import { createTables, databaseOf, dump, refusalOf } from "../../support/kit.ts";

const lists = sqliteTable("lists", {
  id: integer().primaryKey(),
  name: text().unique(),
  note: text(),
  owner: text(),
  secret: real(),
  bytes: blob({ mode: "buffer" }),
  updatedAt: integer({ mode: "timestamp_ms" }).$onUpdate(() => new Date()),
});
const items = sqliteTable("items", {
  id: integer().primaryKey(),
  listId: integer().references(() => lists.id, { onDelete: "cascade" }),
  parentId: integer().references(() => items.id, { onDelete: "cascade" }),
  seeId: integer().references(() => items.id, { onDelete: "set null" }),
  word: text(),
});
const pins = sqliteTable(
  "pins",
  {
    list: text()
      .notNull()
      .references(() => lists.name, { onDelete: "cascade", onUpdate: "cascade" }),
    itemId: integer()
      .notNull()
      .references(() => items.id, { onDelete: "cascade" }),
  },
  (pin) => [primaryKey({ columns: [pin.list, pin.itemId] })],
);
const marks = sqliteTable("marks", { itemId: integer().references(() => items.id, { onDelete: "cascade" }) });
const grants = [
  {
    role: "author",
    can: ["read", "create", "update", "delete"],
    where: { owner: me.id },
    except: ["secret"],
  },
];
const schema = { lists, items, pins, marks, rules: defineModel(lists, { grants }) };
const db = databaseOf(schema);
const as = (id, role = "author") =>
  databaseOf(schema, { id, name: id, email: "", teamId: null, role, scopes: [] });
const everything = () => Promise.all(["lists", "items", "pins", "marks"].map(dump));
const commit = async (operations, by = db) => (await by.commit(operations)).commit;
/** Only an import can give a row the key that another has had. */
const withKey = (write) => ({ ...write, mayGiveKey: true });

async function reset() {
  for (const table of ["pins", "items", "lists", "ledge_changes", "ledge_commits", "ledge_keys"])
    await sql(`delete from ${table}`);
  await sql(
    "insert into lists values (1, 'one', 'a', 'ann', 0.1 + 0.2, randomblob(40000), 5), (2, 'two', null, 'bob', 9007199254740993, null, 5)",
  );
  await sql(
    "insert into items values (1, 1, null, null, 'a'), (2, null, 1, null, 'b'), (3, 2, null, 2, 'c'), (4, 2, 3, 1, 'd')",
  );
  await sql("insert into pins values ('one', 3), ('two', 2), ('two', 4)");
  await sql("insert into marks values (2), (2), (4)");
}

beforeAll(() => createTables(schema));
beforeEach(reset);

test("any commits, undone in reverse, leave every table as it was, and undoing those redoes them", async () => {
  const id = fc.integer({ min: 1, max: 4 });
  const list = fc.integer({ min: 1, max: 2 });
  const write = fc.oneof(
    fc
      .tuple(list, fc.constantFrom("x", "y", "z"))
      .map(([key, name]) => op.update(lists, key, { name, bytes: null })),
    fc.tuple(id, id).map(([key, seeId]) => op.update(items, key, { seeId, word: "edited" })),
    fc.tuple(list, id).map(([listId, parentId]) => op.create(items, { listId, parentId })),
    id.map((itemId) => op.update(pins, "two~4", { itemId })),
    id.map((key) => op.delete(items, key)),
    list.map((key) => op.delete(lists, key)),
  );
  let undone = 0;
  const reverts = fc.asyncProperty(
    fc.array(fc.array(write, { minLength: 1, maxLength: 3 }), { minLength: 1, maxLength: 3 }),
    async (commits) => {
      await reset();
      const start = await everything();
      const ids = [];
      for (const operations of commits)
        ids.push(
          await commit(operations).catch((error) => (error.problem ? "refused" : Promise.reject(error))),
        );
      const made = (await sql("select distinct commit_id as id from ledge_changes order by seq")).map(
        (row) => row.id,
      );
      const end = await everything();
      const undos = [];
      for (const one of made.toReversed()) undos.push(await db.undo(one));
      expect(await everything()).toEqual(start);
      for (const one of undos.toReversed()) await db.undo(one);
      expect([await everything(), made.every((one) => ids.includes(one))]).toEqual([end, true]);
      undone += made.length;
    },
  );
  await fc.assert(reverts, { seed: 3, numRuns: 40 });
  expect(undone).toBeGreaterThan(30);
});

test("an undo keeps later edits to other fields, and is done once even in a race", async () => {
  const first = await commit(op.update(lists, 1, { note: "b" }));
  await commit(op.update(lists, 1, { secret: 7 }));
  const outcomes = await Promise.all([refusalOf(db.undo(first)), refusalOf(db.undo(first))]);
  expect(new Set(outcomes.map(({ status }) => status))).toEqual(new Set(["accepted", 409]));
  expect(await db.get(lists, 1)).toMatchObject({ note: "a", secret: 7 });
});

describe("an undo refuses, saying why, and changes nothing", () => {
  test.each([
    [
      op.update(lists, 1, { note: "b" }),
      op.update(lists, 1, { note: "c" }),
      "the note of one list has been edited since",
    ],
    [op.update(items, 4, { word: "b" }), op.delete(items, 4), "has been deleted since"],
    [op.create(lists, { name: "new" }), op.update(lists, 3, { note: "c" }), "edit would be lost"],
    [op.create(lists, { name: "new" }), op.create(items, { listId: 3 }), "other records refer"],
    [op.delete(items, 4), withKey(op.create(items, { id: 4, word: "impostor" })), "given to another"],
    [op.delete(items, 4), [withKey(op.create(items, { id: 4 })), op.delete(items, 4)], "given to another"],
    [op.delete(items, 4), op.delete(items, 3), "no longer exists"],
    [
      op.update(lists, 1, { name: "uno" }),
      op.create(lists, { name: "one" }),
      "another list already has this name",
    ],
  ])("case %#", async (first, later, why) => {
    const id = await commit(first);
    await commit(later);
    const before = await everything();
    expect(await refusalOf(db.undo(id))).toMatchObject({ status: 409, detail: expect.stringContaining(why) });
    expect(await everything()).toEqual(before);
  });
});

test("whoever made a change undoes it while they hold its verb, hidden fields and cascaded rows included", async () => {
  const start = await everything();
  const deleted = await commit(op.delete(lists, 1), as("ann"));
  expect([
    (await refusalOf(as("bob").undo(deleted))).status,
    (await refusalOf(as("ann", "reader").undo(deleted))).status,
  ]).toEqual([403, 403]);
  await as("ann").undo(deleted);
  expect(await everything()).toEqual(start);

  const edited = await commit(op.update(lists, 1, { note: "b" }), as("ann"));
  await commit(op.update(lists, 1, { owner: "bob" }));
  expect((await refusalOf(as("ann").undo(edited))).status).toBe(403);
});

test("a row comes back with the default of a column that was added since", async () => {
  const id = await commit(op.delete(items, 4));
  await sql("alter table items add column rank integer not null default 3");
  const wider = sqliteTable("items", {
    id: integer().primaryKey(),
    word: text(),
    rank: integer().notNull().default(3),
  });
  await sql("delete from ledge_changes where cascaded");
  await databaseOf({ wider }).undo(id);
  expect(await sql("select word, rank from items where id = 4")).toEqual([{ word: "d", rank: 3 }]);
  await sql("alter table items drop column rank");
});

describe("history", () => {
  const events = async (by, key) =>
    (await by.history(lists, key)).data.map(({ event, before, after }) => [event, before?.note, after?.note]);

  test("follows today's rules, for rows and for fields", async () => {
    await commit(op.update(lists, 1, { note: "b" }), as("ann"));
    await commit(op.update(lists, 1, { secret: 42 }));
    await commit(op.update(lists, 1, { owner: "bob", note: "c" }));
    expect(await events(db, 1)).toHaveLength(3);
    expect(await events(as("bob"), 1)).toEqual([["UPDATE", undefined, "c"]]);
    expect((await refusalOf(events(as("ann"), 1))).status).toBe(404);
    await commit(op.update(lists, 1, { owner: "ann" }));
    expect(await events(as("ann"), 1)).toEqual([
      ["UPDATE", undefined, "c"],
      ["UPDATE", "b", undefined],
      ["UPDATE", "a", "b"],
    ]);
    expect(JSON.stringify(await as("ann").history(lists, 1))).not.toContain("secret");
  });

  test("starts at a row's own insert, outlives the row, and runs on through a restore", async () => {
    await commit(op.delete(lists, 2));
    await commit(withKey(op.create(lists, { id: 2, owner: "ann", note: "new" })));
    const deleted = await commit(op.delete(lists, 2));
    expect(await events(as("ann"), 2)).toEqual([
      ["DELETE", "new", undefined],
      ["INSERT", undefined, "new"],
    ]);
    expect((await refusalOf(events(as("bob"), 2))).status).toBe(404);
    await db.undo(deleted);
    expect(await events(db, 2)).toHaveLength(3);
  });

  test("is paged", async () => {
    await commit(Array.from({ length: 60 }, (_, index) => op.update(lists, 2, { note: String(index) })));
    const first = await db.history(lists, 2);
    const second = await db.history(lists, 2, first.next);
    expect([first.data.length, first.data[0].after.note, second.data.length, second.next]).toEqual([
      50,
      "59",
      10,
      null,
    ]);
  });
});

test("the trash lists what one could read, and restores one row of a bulk delete by itself", async () => {
  const start = await everything();
  const id = await commit([op.delete(lists, 1), op.delete(lists, 2)]);
  const labels = async (by) => (await by.trash(lists)).data.map(({ before }) => before._label);
  expect([await labels(db), await labels(as("ann")), (await db.trash(items)).data]).toEqual([
    ["two", "one"],
    ["one"],
    [],
  ]);

  await commit(withKey(op.create(items, { id: 1 })));
  expect((await refusalOf(db.undo(id))).status).toBe(409);
  await reset();
  const second = await commit([op.delete(pins, "two~2"), op.delete(pins, "two~4")]);
  const [newest] = (await db.trash(pins)).data;
  await db.undo(newest.commit, newest.op);
  expect((await db.trash(pins)).data.map(({ before }) => before._key)).toEqual(["two~2"]);
  await db.undo(second);
  expect((await everything()).slice(1)).toEqual(start.slice(1));
});
