import { env } from "cloudflare:workers";
import { integer, real, sqliteTable, text } from "drizzle-orm/sqlite-core";
import { beforeAll, describe, expect, test } from "vitest";
import { defineModel, me, op } from "#ledge/data";
import { v } from "#ledge/schema";
import { findRefusals } from "../../../app/ledge/core/data/write/rehearse.ts";
import { sql, traces } from "../../support/client.ts";
import { ADMIN, createTables, databaseOf, dump, refusalOf } from "../../support/kit.ts";

const reader = { ...ADMIN, id: "ann", role: "reader" };
const keysOf = async (db, table, query) => (await db.list(table, query)).data.map(({ id }) => id);

/** The refusal of a commit, once it is seen to have left no trace. */
async function refused(db, table, operations) {
  const before = [await dump(table), await traces()];
  const problem = await refusalOf(db.commit(operations));
  expect([await dump(table), await traces()]).toEqual(before);
  return problem;
}

describe("an ON CONFLICT REPLACE clause never removes a row", () => {
  const seats = sqliteTable("seats", { id: integer().primaryKey(), code: text().unique(), note: text() });
  const db = databaseOf({ seats });
  beforeAll(async () => {
    await sql(
      "create table seats (id integer primary key, code text, note text, unique (code collate nocase) on conflict replace)",
    );
    await sql("insert into seats values (1, 'A', null), (2, 'B', null), (3, 'C', null)");
  });

  test.each([
    ["one value is set on several rows", [1, 2].map((key) => op.update(seats, key, { code: "Z" }))],
    ["two new rows share a value", [1, 2].map(() => op.create(seats, { code: "Z" }))],
    ["only the constraint ignores case", op.update(seats, 1, { code: "b" })],
  ])("when %s", async (_, operations) => {
    expect(await refused(db, "seats", operations)).toMatchObject({
      status: 422,
      errors: { code: expect.any(String) },
    });
  });

  test("and a trigger's own OR REPLACE still works", async () => {
    await sql("create table latest (id integer primary key, code text)");
    await sql(
      "create trigger note_latest after update on seats begin insert or replace into latest values (1, new.code); end",
    );
    for (const code of ["P", "Q"]) await db.commit(op.update(seats, 1, { code }));
    expect(await sql("select code from latest")).toEqual([{ code: "Q" }]);
    const both = [1, 2].map((key) => op.update(seats, key, { code: "Z" }));
    expect((await refused(db, "seats", both)).status).toBeGreaterThanOrEqual(409);
  });
});

describe("unique values", () => {
  const slots = sqliteTable("slots", { id: integer().primaryKey(), position: integer().unique() });
  const db = databaseOf({ slots });
  const move = (id, position) => op.update(slots, id, { position });
  const positions = async () => (await db.list(slots)).data.map(({ position }) => position);
  beforeAll(async () => {
    await createTables({ slots });
    await sql("insert into slots values (1, 1), (2, 2)");
  });

  test("are judged in the order of the operations, in a commit, its rehearsal and its undo", async () => {
    expect((await findRefusals(db.context, [move(2, 3), move(1, 2)])).size).toBe(0);
    const { commit } = await db.commit([move(2, 3), move(1, 2)]);
    expect(await positions()).toEqual([2, 3]);
    const undo = await db.undo(commit);
    expect(await positions()).toEqual([1, 2]);
    await db.undo(await db.undo(undo));
    expect(await refused(db, "slots", [move(1, 2), move(2, 3)])).toMatchObject({
      status: 422,
      errors: { position: "Another slot already has this position." },
    });
  });
});

test("an update that a trigger ignores is refused, alone, among others and as an undo", async () => {
  const locks = sqliteTable("locks", { id: integer().primaryKey(), note: text(), shut: integer() });
  await createTables({ locks });
  await sql("insert into locks values (1, 'a', 0), (2, 'a', 0)");
  await sql("create trigger keep before update on locks when old.shut begin select raise(ignore); end");
  const db = databaseOf({ locks });
  const { commit } = await db.commit(op.update(locks, 2, { note: "b" }));
  await db.commit(op.update(locks, 2, { shut: 1 }));
  const edit = (key) => op.update(locks, key, { note: "c" });
  for (const operations of [edit(2), [edit(1), edit(2)]])
    expect((await refused(db, "locks", operations)).status).toBe(409);
  expect((await refusalOf(db.undo(commit))).status).toBe(409);
});

test("a row that 200 tables refer to is deleted and restored, unless one of them uses it", async () => {
  const columns = Object.fromEntries(Array.from({ length: 20 }, (_, index) => [`field${index}`, text()]));
  const hubs = sqliteTable("hubs", { id: integer().primaryKey(), ...columns });
  const spokes = Array.from({ length: 200 }, (_, index) =>
    sqliteTable(`a_table_with_quite_a_long_name_${index}`, {
      id: integer().primaryKey(),
      hubId: integer().references(() => hubs.id),
    }),
  );
  await createTables({ hubs });
  await env.DB.batch(
    spokes.map((_, index) =>
      env.DB.prepare(
        `create table a_table_with_quite_a_long_name_${index} (id integer primary key, hubId references hubs)`,
      ),
    ),
  );
  const db = databaseOf([hubs, ...spokes]);
  const created = await db.commit(op.create(hubs, {}));
  await db.undo((await db.commit(op.delete(hubs, 1))).commit);
  await db.undo(await db.undo(created.commit));
  await db.commit(op.create(spokes.at(-1), { hubId: 1 }));
  expect(await refusalOf(db.commit(op.delete(hubs, 1)))).toMatchObject({
    status: 409,
    detail: expect.stringContaining("still used by 1"),
  });
});

describe("a generated key is never handed out twice", () => {
  const boxes = sqliteTable("boxes", { id: integer().primaryKey(), name: text() });
  const balls = sqliteTable("balls", {
    id: integer().primaryKey(),
    boxId: integer().references(() => boxes.id, { onDelete: "cascade" }),
  });
  const db = databaseOf({ boxes, balls });
  const create = async (table, count = 1) =>
    (await db.commit(Array.from({ length: count }, () => op.create(table, {})))).rows.map(({ id }) => id);
  beforeAll(async () => {
    await createTables({ boxes, balls });
    await sql("insert into boxes values (1, 'old'), (2, 'old')");
    await sql("insert into balls values (7, 2)");
  });

  test("after a delete, a cascade, an undone create, pruned history or outside SQL", async () => {
    const { commit } = await db.commit(op.delete(boxes, 2));
    expect([await create(boxes, 2), await create(balls)]).toEqual([[3, 4], [8]]);
    await db.undo(commit);
    expect(await keysOf(db, boxes)).toEqual([1, 2, 3, 4]);

    await db.undo((await db.commit(op.create(boxes, {}))).commit);
    expect(await create(boxes)).toEqual([6]);
    for (const table of ["ledge_changes", "balls", "boxes"]) await sql(`delete from ${table}`);
    expect(await create(boxes)).toEqual([7]);
  });

  test("within one commit", async () => {
    await sql("insert into boxes values (50, 'newest')");
    const { rows } = await db.commit([op.delete(boxes, 50), op.create(boxes, {})]);
    expect(rows[1].id).toBe(51);
  });

  test("nor one that AUTOINCREMENT has passed", async () => {
    const tickets = sqliteTable("tickets", { id: integer().primaryKey({ autoIncrement: true }) });
    await sql("create table tickets (id integer primary key autoincrement)");
    const own = databaseOf({ tickets });
    await own.commit(op.create(tickets, {}));
    await sql("insert into tickets values (9)");
    await sql("delete from tickets");
    expect((await own.commit(op.create(tickets, {}))).rows[0].id).toBe(10);
  });
});

describe("op.add", () => {
  const parts = sqliteTable("parts", {
    id: integer().primaryKey(),
    name: text(),
    stock: v(integer(), { min: 0 }),
    weight: real(),
    price: v(text(), { kind: "decimal", scale: 2 }),
  });
  const db = databaseOf({ parts });
  const add = (key, values) =>
    op.update(parts, key, Object.fromEntries(Object.entries(values).map(([name, n]) => [name, op.add(n)])));
  const part = async (values) => (await db.commit(op.create(parts, values))).rows[0].id;
  beforeAll(() => createTables({ parts }));

  test("counts each of many racing additions, and several in one commit", async () => {
    const id = await part({ stock: 0 });
    await Promise.all(Array.from({ length: 20 }, () => db.commit(add(id, { stock: 1 }))));
    const { rows } = await db.commit([add(id, { stock: 5 }), add(id, { stock: -2 })]);
    expect(rows[1].stock).toBe(23);
  });

  test("is undone by subtracting, so later additions stay, and redone by adding", async () => {
    const id = await part({ stock: 10 });
    const { commit } = await db.commit(add(id, { stock: 5 }));
    await db.commit(add(id, { stock: 100 }));
    const undo = await db.undo(commit);
    expect((await db.get(parts, id)).stock).toBe(110);
    await db.commit(add(id, { stock: 1000 }));
    await db.undo(undo);
    expect((await db.get(parts, id)).stock).toBe(1115);
  });

  test("starts from 0 where there is no value, and its undo takes the value away again", async () => {
    const id = await part({});
    const { commit, rows } = await db.commit(add(id, { stock: 3 }));
    await db.undo(commit);
    expect([rows[0].stock, (await db.get(parts, id)).stock]).toEqual([3, null]);
  });

  test("adds decimals as people do", async () => {
    const id = await part({ weight: 0.1, price: 100.1 });
    await db.commit(add(id, { weight: 0.2, price: -100 }));
    expect(await sql("select weight, price from parts where id = ?", id)).toEqual([
      { weight: 0.3, price: "0.10" },
    ]);
  });

  test("keeps to the field's limits, also in an undo", async () => {
    const id = await part({ stock: 1 });
    expect(await refused(db, "parts", add(id, { stock: -2 }))).toMatchObject({
      status: 422,
      errors: { stock: expect.stringContaining("0 or more") },
    });
    const { commit } = await db.commit(add(id, { stock: 5 }));
    await db.commit(add(id, { stock: -4 }));
    expect((await refusalOf(db.undo(commit))).status).toBe(409);
    expect((await refused(db, "parts", add(id, { stock: 2n ** 63n - 1n }))).status).toBe(422);
  });

  test("is refused where it makes no sense, or without the right", async () => {
    const id = await part({ stock: 1 });
    const wrong = [{ name: 1 }, { stock: 0.5 }, { weight: Number.NaN }, { id: 1 }].map((one) => add(id, one));
    for (const write of [...wrong, op.create(parts, { stock: op.add(1) })])
      expect((await refused(db, "parts", write)).status).toBe(422);
    const grants = [{ role: "reader", can: ["read", "update"], except: ["stock"] }];
    const limited = databaseOf([defineModel(parts, { grants })], reader);
    expect((await refused(limited, "parts", add(id, { stock: 1 }))).errors).toEqual({
      stock: "There is no such field.",
    });
  });
});

describe("a tree", () => {
  const nodes = sqliteTable("nodes", {
    id: integer().primaryKey(),
    parentId: integer().references(() => nodes.id, { onDelete: "cascade" }),
  });
  const [tree, graph] = [databaseOf([defineModel(nodes, { tree: "parentId" })]), databaseOf({ nodes })];
  const move = (id, parentId) => op.update(nodes, id, { parentId });
  beforeAll(async () => {
    await createTables({ nodes });
    await sql("insert into nodes values (1, null), (2, 1), (3, 2), (4, null)");
  });

  test("refuses to make a row its own ancestor, by an edit or an undo", async () => {
    for (const operations of [move(1, 1), move(1, 3), [move(4, 3), move(1, 4)]])
      expect(await refused(tree, "nodes", operations)).toMatchObject({
        status: 422,
        errors: { parentId: expect.any(String) },
      });
    const { commit } = await tree.commit(move(2, null));
    const second = await tree.commit(move(1, 3));
    expect((await refusalOf(tree.undo(commit))).status).toBe(409);
    await tree.undo(second.commit);
    await tree.undo(commit);
  });

  test("lists the rows that one can be moved under", async () => {
    expect(await keysOf(tree, nodes, { outside: "2" })).toEqual([1, 4]);
    expect((await refusalOf(graph.list(nodes, { outside: "2" }))).status).toBe(400);
  });

  test("must name a reference to its own table", () => {
    expect(() => databaseOf([defineModel(nodes, { tree: "id" })])).toThrow(/tree/);
  });

  test("counts what a delete takes along without the deleted rows themselves, on a circle too", async () => {
    const count = async (...keys) => (await graph.dependents(nodes, keys)).map((one) => one.count);
    expect([await count(1), await count(1, 2)]).toEqual([[2], [1]]);
    await graph.commit([move(1, 3), move(4, 4)]);
    expect([await count(1), await count(4)]).toEqual([[2], []]);
    await sql(
      "insert into nodes select 10 + key, nullif(9 + key, 9) from json_each(?)",
      JSON.stringify(Array(10)),
    );
    expect(await count(10)).toEqual([9]);
    await graph.commit(op.delete(nodes, 10));
  });
});

describe("rules", () => {
  const notes = sqliteTable("notes", { id: integer().primaryKey(), team: text(), state: text() });
  const under = (where, user) =>
    databaseOf([defineModel(notes, { grants: [{ role: "visitor", can: ["read", "delete"], where }] })], user);
  beforeAll(async () => {
    await sql("create table notes (id integer primary key, team text, state text collate nocase)");
    await sql("insert into notes values (1, 'red', 'SECRET'), (2, 'blue', 'open'), (3, null, 'OPEN')");
  });

  test.each([
    { $not: { team: me.teamId } },
    { $not: { team: { neq: me.teamId } } },
    { $not: { team: { in: [me.teamId, "red"] } } },
    { $not: { $or: [{ team: me.teamId }, { state: "open" }] } },
    { $not: { $not: { team: me.teamId } } },
  ])("with a missing `me` match no row under $not: %#", async (where) => {
    for (const user of [null, reader]) expect(await keysOf(under(where, user), notes)).toEqual([]);
  });

  test("with a `me` that is there are negated as before", async () => {
    const red = { ...reader, teamId: "red" };
    expect(await keysOf(under({ $not: { team: me.teamId } }, red), notes)).toEqual([2, 3]);
  });

  test("judge a logged row with its column's collation", async () => {
    await databaseOf({ notes }).commit([1, 2, 3].map((key) => op.delete(notes, key)));
    for (const where of [{ state: { neq: "secret" } }, { state: "open" }, { state: { in: ["open"] } }]) {
      const db = under(where, reader);
      expect((await db.trash(notes)).data.map(({ before }) => before.id)).toEqual([3, 2]);
      expect((await refusalOf(db.history(notes, 1))).status).toBe(404);
    }
  });
});

test("several rows of a table with a search index are created and updated in one commit", async () => {
  const songs = sqliteTable("songs", { id: integer().primaryKey(), name: text() });
  await createTables({ songs });
  await sql("create virtual table found using fts5(name, content=songs, tokenize=trigram)");
  for (const event of ["insert", "update"])
    await sql(
      `create trigger on_${event} after ${event} on songs begin insert into found (rowid, name) values (new.id, new.name); end`,
    );
  const db = databaseOf({ songs });
  const { rows } = await db.commit(["One", "Two", "Three"].map((name) => op.create(songs, { name })));
  await db.commit(rows.map(({ id, name }) => op.update(songs, id, { name: `${name}!` })));
  expect(rows.map(({ id, name }) => [id, name])).toEqual([
    [1, "One"],
    [2, "Two"],
    [3, "Three"],
  ]);
  expect((await db.list(songs)).data.map(({ name }) => name)).toEqual(["One!", "Two!", "Three!"]);
});
