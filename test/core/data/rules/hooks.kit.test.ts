import { sql as drizzleSql } from "drizzle-orm";
import { integer, real, sqliteTable, text } from "drizzle-orm/sqlite-core";
import { beforeAll, beforeEach, expect, test } from "vitest";
import { defineEffect } from "#ledge/background/server";
import { defineModel, field, op } from "#ledge/data";
import { defineWorkflow, startWorkflow } from "#ledge/jobs/server";
import { addUser, signedIn, sql, traces } from "../../../support/client.ts";
import { createTables, workerOf } from "../../../support/kit.ts";
import { watchConsole } from "../../../support/mailbox.ts";

const seen = watchConsole();
const boxes = sqliteTable("boxes", {
  id: integer().primaryKey(),
  name: text(),
  weight: real(),
  size: integer(),
});
const items = sqliteTable("items", {
  id: integer().primaryKey(),
  boxId: integer().references(() => boxes.id, { onDelete: "cascade" }),
  name: text().unique(),
  weight: real(),
  secret: text(),
});
const OPEN = [{ role: "author", can: ["read", "create", "update", "delete"], except: [] }];
let admin, author;

/** A client of an app whose two tables have these options. */
function appWith({ onBoxes = {}, onItems = {}, ...more }, user = admin) {
  const models = {
    a: defineModel(boxes, { grants: OPEN, ...onBoxes }),
    b: defineModel(items, onItems),
    ...more,
  };
  return signedIn(workerOf(models), user);
}

const create = (table, values) => ({ type: "create", table, values });

beforeAll(async () => {
  await createTables({ boxes, items });
  [admin, author] = [await addUser("admin", "admin"), await addUser("author", "author")];
});

beforeEach(async () => {
  for (const table of ["items", "boxes", "ledge_keys"]) await sql(`delete from ${table}`);
});

test("a hook uses the new row's key in a write, an effect and a workflow's input", async () => {
  const delivered = [];
  const ping = defineEffect({ name: "ping", deliver: async ({ payload }) => void delivered.push(payload) });
  const pack = defineWorkflow({
    name: "pack",
    role: "admin",
    input: { boxId: integer() },
    run: async () => null,
  });
  const on = {
    create: (args) => [
      op.create(items, { boxId: args.row.id, name: `Lid of ${args.row._key}` }),
      ping.queue({ target: "a", summary: "b", payload: args.row.id }),
      startWorkflow(args, pack, { boxId: args.row.id }),
    ],
  };
  const app = await appWith({ onBoxes: { on }, ping, pack }, author);
  await sql("insert into boxes (id) values (40)");
  const answers = await Promise.all([1, 2, 3].map((size) => app.post("boxes", { size })));
  const ids = answers.map(({ data }) => data.id).toSorted((a, b) => a - b);
  expect([ids, delivered.toSorted((a, b) => a - b)]).toEqual([[41, 42, 43], ids]);
  expect(await sql("select boxId, name from items order by 1")).toEqual(
    ids.map((id) => ({ boxId: id, name: `Lid of ${id}` })),
  );
  expect(
    await sql("select input ->> 'boxId' as id, is_automatic as free from ledge_runs order by 1"),
  ).toEqual(ids.map((id) => ({ id, free: 1 })));
});

test("hooks set off further hooks, which can link the rows that they create, and a loop is stopped", async () => {
  const nested = (limit) => ({
    create({ row }) {
      const inner = op.create(boxes, { size: row.size + 1 });
      return row.size < limit && [inner, op.create(items, { boxId: op.keyOf(inner), weight: row.size })];
    },
  });
  const app = await appWith({ onBoxes: { on: nested(3) } });
  const { headers } = await app.post("_commit", {
    operations: [create("boxes", { size: 1 }), create("boxes", { size: 2 })],
  });
  const packed = () => sql("select size, i.weight from items i join boxes b on b.id = boxId order by 1");
  expect(await packed()).toEqual([
    { size: 2, weight: 1 },
    { size: 3, weight: 2 },
    { size: 3, weight: 2 },
  ]);
  await app.post(`_undo/${headers.get("ledge-commit")}?op=0`);
  expect(await packed()).toEqual([{ size: 3, weight: 2 }]);

  const before = await traces();
  const { status, json } = await (
    await appWith({ onBoxes: { on: nested(Infinity) } })
  ).post("boxes", { size: 1 });
  expect([status, json.detail, await traces()]).toEqual([
    422,
    expect.stringContaining("more than 8 times"),
    before,
  ]);
});

test("a hook's write to a parent that is being deleted is skipped", async () => {
  const on = { delete: ({ before }) => op.update(boxes, before.boxId, { size: op.add(-1) }) };
  const app = await appWith({ onItems: { on } });
  await sql("insert into boxes (id, size) values (1, 2)");
  await sql("insert into items (id, boxId) values (1, 1), (2, 1)");
  await app.delete("items/1");
  expect(await sql("select size from boxes")).toEqual([{ size: 1 }]);
  expect([(await app.delete("boxes/1")).status, await sql("select * from items")]).toEqual([204, []]);
});

test("a row that is added while a delete's hooks run gets its hook too", async () => {
  const names = [];
  async function note({ before }) {
    if (names.push(before.name) === 1) await sql("insert into items (boxId, name) values (1, 'Late')");
    return op.create(boxes, { name: before.name });
  }
  const app = await appWith({ onItems: { on: { delete: note } } });
  await sql("insert into boxes (id) values (1)");
  await sql("insert into items (boxId, name) values (1, 'Early')");
  await app.delete("boxes/1");
  expect(await sql("select name from boxes order by 1")).toEqual([{ name: "Early" }, { name: "Late" }]);
});

test("what validate has read is still true at the write, between racing commits and within one", async () => {
  const validate = async ({ row, db }) =>
    (await db.count(boxes, { filter: { name: row.name } })) > 0 && { name: "Taken." };
  const app = await appWith({ onBoxes: { validate } });
  const racing = await Promise.all([1, 2, 3, 4].map(() => app.post("boxes", { name: "A" })));
  const together = (...names) =>
    app.post("_commit", { operations: names.map((name) => create("boxes", { name })) });
  expect(racing.map(({ status }) => status).toSorted((a, b) => a - b)).toEqual([201, 422, 422, 422]);
  expect([(await together("B", "B")).status, (await together("B", "C")).status]).toEqual([409, 200]);
  expect((await sql("select name from boxes order by 1")).map(({ name }) => name)).toEqual(["A", "B", "C"]);
});

test("validate takes a Standard Schema, which sees the whole row", async () => {
  const validate = async (row) => ({
    issues: row.size > row.weight ? [{ message: "Too light.", path: [{ key: "weight" }] }] : undefined,
  });
  const app = await appWith({ onBoxes: { validate: { "~standard": { validate } } } });
  const { data } = await app.post("boxes", { size: 1, weight: 2 });
  expect((await app.patch(`boxes/${data.id}`, { size: 3 })).json.errors).toEqual({ weight: "Too light." });
});

test("validate tells nothing about a hidden field, or about a row that the caller may not change", async () => {
  const grants = [
    { role: "author", can: "read", where: { weight: { gt: 0 } }, except: ["secret"] },
    { role: "author", can: "update", where: { weight: 2 }, fields: ["name"] },
  ];
  const app = await appWith(
    { onItems: { grants, validate: ({ row }) => ({ secret: `It is ${row.secret}.` }) } },
    author,
  );
  await sql("insert into items (id, weight, secret) values (1, 0, 'gold'), (2, 1, 'gold'), (3, 2, 'gold')");
  const answers = await Promise.all([1, 2, 3].map((id) => app.patch(`items/${id}`, { name: "New" })));
  expect(answers.map(({ status, text: body }) => [status, /gold|secret/.test(body)])).toEqual([
    [404, false],
    [403, false],
    [422, false],
  ]);
});

test("a duplicate in a hook's write is a 422 at the field that it came from", async () => {
  const app = await appWith({
    onBoxes: { on: { create: ({ row }) => op.create(items, { name: row.name }) } },
  });
  await app.post("boxes", { name: "One", size: 1 });
  expect((await app.post("boxes", { name: "One", size: 1 })).json.errors).toEqual({
    name: "Another item already has this name.",
  });
});

test("an update that changes nothing sets off no hook, and the hooks of all definitions run", async () => {
  const on = (suffix) => ({ update: ({ row }) => op.create(items, { name: row.name + suffix }) });
  const app = await appWith({ onBoxes: { on: on("1") }, second: defineModel(boxes, { on: on("2") }) });
  await sql("insert into boxes (id, name) values (1, 'A')");
  for (const name of ["A", "B", "B"]) await app.patch("boxes/1", { name });
  expect(await sql("select name from items order by 1")).toEqual([{ name: "B1" }, { name: "B2" }]);
});

test.each([
  ["throws", () => Promise.reject(new Error("No."))],
  ["commits by itself", ({ db }) => db.commit(op.create(items, {}))],
  ["returns something else", () => ({ size: 1 })],
])("a hook that %s stops the commit, and is logged", async (_, hook) => {
  const before = await traces();
  const { status } = await (await appWith({ onBoxes: { on: { create: hook } } })).post("boxes", {});
  expect([status, await traces(), seen.errors.length]).toEqual([500, before, 1]);
});

test("a total of reals has no rounding noise", async () => {
  const app = await appWith({ onBoxes: { totals: { weight: { over: items.boxId, sum: items.weight } } } });
  const contents = [0.1, 0.2].map((weight) => create("items", { boxId: { $keyOf: 0 }, weight }));
  const { data } = await app.post("_commit", { operations: [create("boxes", {}), ...contents] });
  expect(data.rows[0].weight).toBe(0.3);
});

test("an integer column can be numbered", async () => {
  const app = await appWith({ onBoxes: { numbering: { size: { format: "{0}" } } } });
  await sql("insert into boxes (size) values (9)");
  expect([(await app.post("boxes", {})).data.size, (await app.post("boxes", {})).data.size]).toEqual([
    10, 11,
  ]);
});

const over = items.boxId;

test.each([
  [{ on: { insert: () => [] } }, 'defineModel(boxes).on: "insert" is not an option'],
  [{ validate: "name" }, "validate: give a function"],
  [{ totals: { sise: { over, count: true } } }, '"sise" is not a field'],
  [{ totals: { size: { over: items.weight, count: true } } }, "totals.size.over: give a model's column"],
  [{ totals: { size: { over } } }, "give one of sum, min, max, count"],
  [{ totals: { name: { over, count: true } } }, "needs a column for numbers"],
  [
    { totals: { size: { over, sum: drizzleSql`${items.weight} * ${boxes.size}` } } },
    '"size" is not a column of "items"',
  ],
  [
    { totals: { size: { over, count: true, where: { boxId: { matches: { size: 1 } } } } } },
    "only the fields of",
  ],
  [{ numbering: { name: { format: "A-{yaer}-{00}" } } }, "numbering.name.format"],
  [{ numbering: { size: { format: "A-{00}" } } }, "use a text column"],
  [{ numbering: { name: { format: "{0}", timeZone: "Mars" } } }, "timeZone"],
  [{ transitions: { name: { a: ["b"] } } }, '"a" is not one of the values'],
  [
    { checks: [{ field: "size", where: { size: { gt: field("name") } }, message: "" }] },
    "cannot be compared",
  ],
  [
    { grants: [{ role: "reader", can: "read", where: { size: { gt: field("weight") } } }] },
    "works only in checks",
  ],
])("a wrong rule stops the app, by name (%#)", (options, message) => {
  expect(() => workerOf({ items, model: defineModel(boxes, options) })).toThrow(message);
});
