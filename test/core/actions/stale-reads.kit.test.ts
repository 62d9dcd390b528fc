import { blob, integer, real, sqliteTable, text } from "drizzle-orm/sqlite-core";
import * as fc from "fast-check";
import { beforeAll, beforeEach, describe, expect, test, vi } from "vitest";
import { createAction } from "#ledge/actions/server";
import { defineModel, op } from "#ledge/data";
import { Connection } from "../../../app/ledge/core/sql/connection.ts";
import { addUser, costOf, signedIn, sql, traces } from "../../support/client.ts";
import { createTables, dump, workerOf } from "../../support/kit.ts";

const wallets = sqliteTable("wallets", {
  id: integer().primaryKey(),
  name: text(),
  balance: integer(),
  rate: real(),
  bytes: blob(),
});
const orders = sqliteTable("orders", {
  id: integer().primaryKey(),
  walletId: integer().references(() => wallets.id),
  slot: text(),
  state: text(),
});
const vaults = sqliteTable("vaults", { id: integer().primaryKey(), code: text() });

/** What the test at hand has the actions below do. */
const script = { run: () => [] };
const action = (name, more) =>
  createAction({ name, table: orders, verb: "handle", run: (args) => script.run(args), ...more });
const schema = {
  wallets,
  orders,
  vaults,
  walletRules: defineModel(wallets, { grants: [{ role: "reader", can: "read" }] }),
  orderRules: defineModel(orders, {
    grants: [
      { role: "reader", can: ["read", "update", "delete", "handle"] },
      { role: "admin", can: "handle" },
    ],
  }),
  onRow: action("onRow"),
  onTable: action("onTable", { onRow: false }),
};
const worker = workerOf(schema);
const as = {};
const balance = async () => (await sql("select balance from wallets where id = 1"))[0].balance;
const book = op.create(orders, { slot: "noon" });

function run(work, name = "onTable", body = {}) {
  script.run = work;
  return as.ann.post(`_actions/${name}`, body);
}

function runOnMany(work, keys, client = as.ann) {
  script.run = work;
  return client.post("_bulk/orders", { keys, action: "onRow" });
}

/** Holds each of `count` callers until all have arrived, so that all read before any writes. */
function meetingOf(count) {
  const { promise, resolve } = Promise.withResolvers();
  let arrived = 0;
  return () => (++arrived === count && resolve()) || promise;
}

async function debit({ db }, meet) {
  const wallet = await db.get(wallets, 1);
  await meet?.();
  return op.update(wallets, 1, { balance: wallet.balance - 10 });
}

beforeAll(async () => {
  await createTables(schema);
  as.ann = await signedIn(worker, await addUser("ann", "reader"));
  as.admin = await signedIn(worker, await addUser("admin", "admin"));
});
beforeEach(async () => {
  for (const table of ["orders", "wallets", "vaults"]) await sql(`delete from ${table}`);
  await sql("insert into wallets (id, name, balance) values (1, 'One', 100), (2, 'Two', 100)");
  await sql("insert into orders values (1, 1, 'early', 'draft'), (2, 1, 'late', 'draft')");
  await sql("insert into vaults values (1, 'HIDDEN')");
});

describe("of two racing actions, one is refused", () => {
  const race = async (work) => {
    const meet = meetingOf(2);
    const answers = await Promise.all([1, 2].map(() => run((args) => work(args, meet))));
    return answers.map(({ status }) => status).toSorted((a, b) => a - b);
  };

  test("when both read a balance and write it back", async () => {
    expect([await race(debit), await balance()]).toEqual([[200, 409], 90]);
  });

  test.each([
    ["first", async (db) => (await db.first(orders, { filter: { slot: "noon" } })) === null],
    ["count", async (db) => (await db.count(orders, { filter: { slot: "noon" } })) === 0],
    ["list", async (db) => (await db.list(orders, { q: "noon" })).data.length === 0],
    ["a list's total", async (db) => (await db.list(orders, { limit: 1, count: true })).total < 3],
    ["a list's next page", async (db) => (await db.list(orders, { limit: 2 })).next === null],
    ["unrestricted", async (db) => (await db.unrestricted().count(orders)) < 3],
  ])("when both see by %s that a slot is free", async (_, isFree) => {
    const statuses = await race(async ({ db }, meet) => {
      const free = await isFree(db);
      await meet();
      return free && book;
    });
    expect([statuses, await sql("select count(*) as n from orders")]).toEqual([[200, 409], [{ n: 3 }]]);
  });
});

describe("a change between an action's read and its commit", () => {
  const between = (read, change) =>
    run(
      async (args) => {
        await read(args);
        await sql(change);
        return book;
      },
      "onRow",
      { key: "1" },
    );
  const absent = ({ db }) => db.get(wallets, 9).catch(() => null);

  test.each([
    ["its own row's field", ({ row }) => row.state, "update orders set state = 'DRAFT'"],
    ["a copy of its row", ({ row }) => structuredClone(row), "update orders set slot = null"],
    ["a label", ({ row }) => row._labels.walletId, "update wallets set name = 'Uno'"],
    ["a row that goes", ({ db }) => db.get(wallets, 2), "delete from wallets where id = 2"],
    ["a row that comes", absent, "insert into wallets (id) values (9)"],
    [
      "the order of a list",
      ({ db }) => db.list(wallets, { sort: ["balance"] }),
      "update wallets set balance = 1 where id = 2",
    ],
    [
      "a listed value",
      async ({ db }) => (await db.list(wallets)).data.map((one) => one.balance),
      "update wallets set balance = 1 where id = 2",
    ],
    ["dependents", ({ db }) => db.dependents(wallets, [2]), "update orders set walletId = 2 where id = 2"],
  ])("is a 409 if it changes %s", async (_, read, change) => {
    const before = await traces();
    const { status, json } = await between(read, change);
    expect([status, json.detail, await traces()]).toEqual([409, expect.stringContaining("again"), before]);
  });

  test.each([
    ["a field that it never looked at", ({ row }) => row.state, "update orders set slot = 'other'"],
    ["another row", ({ db }) => db.get(wallets, 1), "delete from wallets where id = 2"],
    ["a row after the first", ({ db }) => db.first(wallets, {}), "delete from wallets where id = 2"],
    ["no row of its query", ({ db }) => db.count(wallets), "update wallets set balance = 1"],
    ["nothing about a missing row", absent, "insert into wallets (id) values (8)"],
  ])("does no harm if it changes %s", async (_, read, change) => {
    expect((await between(read, change)).status).toBe(200);
  });
});

test("racing actions that only add are all counted", async () => {
  const meet = meetingOf(10);
  const work = async ({ row }) => {
    await meet();
    return [op.update(wallets, row.walletId, { balance: op.add(-1) })];
  };
  const answers = await Promise.all(Array.from({ length: 10 }, () => run(work, "onRow", { key: "1" })));
  expect([answers.map(({ status }) => status), await balance()]).toEqual([Array(10).fill(200), 90]);
});

test("whatever a row holds, reading it is no conflict by itself", async () => {
  const reals = await fc.sample(fc.double({ noNaN: true, noDefaultInfinity: true }), {
    seed: 1,
    numRuns: 300,
  });
  await sql(
    "insert into wallets (rate) select value from json_each(?)",
    JSON.stringify([...reals, ...reals.map((_, index) => index / 7 + 0.1)].slice(150, 450)),
  );
  await sql(`insert into wallets (name, balance, rate, bytes) values ('a' || char(0) || 'b', 9007199254740993, 9e999, x''),
    (cast(x'ff80' as text), 'n/a', 1152921504606846976.0, 9007199254740993), (hex(randomblob(600000)), 1.5, -0.0, randomblob(600000))`);
  const { status } = await run(async ({ db }) => {
    JSON.stringify(await db.list(wallets, { limit: 500 }));
    return book;
  });
  expect(status).toBe(200);
});

test("an action that commits by itself on the way is not stopped by its own write", async () => {
  const { status } = await run(async (args) => {
    await args.db.commit(op.update(orders, 1, { state: `${(await args.db.get(orders, 1)).state}!` }));
    return book;
  });
  expect(status).toBe(200);
});

describe("a bulk action", () => {
  test("whose rows each read a balance and write it back is refused", async () => {
    const { status, json } = await runOnMany(debit, ["1", "2"]);
    expect([status, json.detail, await balance()]).toEqual([409, expect.stringContaining("at a time"), 100]);
  });

  test("cannot book one slot for two rows, and can book one for each", async () => {
    const take = (slotOf) =>
      runOnMany(
        async ({ db, row }) =>
          !(await db.first(orders, { filter: { slot: slotOf(row) } })) &&
          op.update(orders, row._key, { slot: slotOf(row) }),
        ["1", "2"],
      );
    expect([(await take(() => "noon")).status, (await take(({ id }) => `room ${id}`)).status]).toEqual([
      409, 200,
    ]);
  });

  test("is refused if a colleague changes what one of its rows read", async () => {
    const { status } = await runOnMany(
      async ({ row }) => {
        if (row.id === 2) await sql("update orders set slot = 'moved' where id = 2");
        return op.update(orders, row._key, { state: row.slot });
      },
      ["1", "2"],
    );
    expect(status).toBe(409);
  });

  test("on independent rows still shares its statements", async () => {
    await sql(
      "insert into orders (walletId, slot) select 1, key from json_each(?)",
      JSON.stringify(Array(498)),
    );
    const keys = (await sql("select id from orders")).map(({ id }) => String(id));
    const answer = await runOnMany(
      ({ row }) => op.update(orders, row._key, { state: row.slot }),
      keys,
      as.admin,
    );
    expect([answer.data.count, costOf(answer).statements < 20]).toEqual([500, true]);
  });
});

test("an action's expect guards a table that its caller cannot read, and shows nothing of it", async () => {
  const open = (code) => run(() => op.update(vaults, 1, { code: "NEW" }, { code }));
  const wrong = await open("GUESS");
  expect([wrong.status, wrong.text.includes("HIDDEN"), (await open("HIDDEN")).status]).toEqual([
    409,
    false,
    200,
  ]);
  expect((await as.ann.patch("orders/1", { state: "x", _expect: { nope: 1 } })).status).toBe(400);
});

test.each([{ delete: true }, { set: { slot: "x" } }, { action: "onRow" }])(
  "a bulk edit checks its filter inside the commit: %j",
  async (change) => {
    script.run = ({ row }) => op.delete(orders, row._key);
    const { batch } = Connection.prototype;
    let before;
    const spy = vi.spyOn(Connection.prototype, "batch").mockImplementation(async function (statements) {
      if (statements.some(({ text: one }) => one.includes("insert into ledge_changes"))) {
        await sql("update orders set state = 'published' where id = 2");
        before = await dump("orders");
      }
      return batch.call(this, statements);
    });
    const { status } = await as.ann.post("_bulk/orders?filter[state]=draft", { all: true, ...change });
    spy.mockRestore();
    expect([status, await dump("orders")]).toEqual([409, before]);
  },
);
