import { integer, sqliteTable, text } from "drizzle-orm/sqlite-core";
import { beforeAll, describe, expect, test } from "vitest";
import { createAction } from "#ledge/actions/server";
import { teams, users } from "#ledge/auth";
import { defineModel, me, op } from "#ledge/data";
import { v } from "#ledge/schema";
import { addUser, clientOf, signedIn, sql, traces } from "../../support/client.ts";
import { createTables, workerOf } from "../../support/kit.ts";

const customers = sqliteTable("customers", {
  id: integer().primaryKey(),
  name: text().notNull(),
  teamId: text().references(() => teams.id),
});
const orders = sqliteTable("orders", {
  id: integer().primaryKey(),
  teamId: text()
    .notNull()
    .references(() => teams.id),
  customerId: integer().references(() => customers.id),
  title: text(),
  cost: integer(),
  closed: v(integer({ mode: "boolean" }).notNull().default(false), { generated: true }),
});
const inTeam = { teamId: me.teamId };
const byKeys = { keys: v(text({ mode: "json" }).notNull(), { kind: "stringList" }) };
const worker = workerOf([
  defineModel(customers, { grants: [{ role: "reader", can: ["read", "delete"], where: inTeam }] }),
  defineModel(orders, {
    stamp: inTeam,
    grants: [
      { role: "reader", can: "read", where: inTeam, fields: ["title", "customerId", "closed"] },
      { role: "author", can: ["read", "create", "update", "close"], where: inTeam },
      { role: "visitor", can: "escalate" },
    ],
  }),
  createAction({
    name: "closeOrder",
    table: orders,
    verb: "close",
    when: { closed: false },
    input: { cost: v(integer().notNull(), { min: 1 }), note: text().default("none") },
    run: ({ row, input }) => ({
      operations: op.update(orders, row._key, { closed: true, cost: input.cost }),
      result: input,
    }),
  }),
  createAction({
    name: "closeOrders",
    table: orders,
    verb: "close",
    onRow: false,
    input: byKeys,
    run: ({ input }) => input.keys.map((key) => op.update(orders, key, { closed: true })),
  }),
  createAction({
    name: "recost",
    table: orders,
    verb: "read",
    run: ({ row }) => op.update(orders, row._key, { cost: 0 }),
  }),
  createAction({
    name: "promote",
    table: orders,
    verb: "escalate",
    onRow: false,
    run: ({ user }) => op.update(users, user.id, { role: "admin" }),
  }),
]);
const as = {};

beforeAll(async () => {
  await createTables({ customers, orders });
  await sql("insert into ledge_teams values ('red', 'Red', 1), ('blue', 'Blue', 1)");
  await sql(
    "insert into customers values (1, 'Red customer', 'red'), (2, 'Blue customer', 'blue'), (3, 'Nobody''s', null)",
  );
  await sql(
    "insert into orders values (1, 'red', 1, 'Ours', 777, 0), (2, 'blue', 1, 'Theirs', 5, 0), (3, 'red', 2, 'Crossed', 5, 0)",
  );
  as.red = await signedIn(worker, await addUser("red", "author", { teamId: "red" }));
  as.clerk = await signedIn(worker, await addUser("clerk", "reader", { teamId: "red" }));
  as.loner = await signedIn(worker, await addUser("loner", "author"));
});

describe("a team as a tenant", () => {
  test("sees its own rows, and someone with no team sees none, not those with no team", async () => {
    expect((await as.red.get("customers")).data.map((row) => row.id)).toEqual([1]);
    expect((await as.loner.get("customers")).data).toEqual([]);
    expect((await as.red.get("orders/2")).status).toBe(404);
  });

  test("is stamped on new rows, and cannot give a row away", async () => {
    expect((await as.red.post("orders", { title: "New" })).data.teamId).toBe("red");
    expect((await as.loner.post("orders", { title: "New" })).status).toBe(403);
    expect((await as.red.patch("orders/1", { teamId: "blue" })).status).toBe(422);
    expect(await sql("select teamId from orders where id = 1")).toEqual([{ teamId: "red" }]);
  });

  test("cannot refer to another's row, and gets the same answer as for none", async () => {
    const [theirs, absent] = [
      await as.red.patch("orders/1", { customerId: 2 }),
      await as.red.patch("orders/1", { customerId: 99 }),
    ];
    expect([theirs.status, theirs.text]).toEqual([422, absent.text]);
    expect((await as.red.patch("orders/3", { customerId: 2, title: "Still crossed" })).data._labels).toEqual({
      teamId: "Red",
    });
  });

  test("is told only of its own rows when a delete is blocked", async () => {
    expect((await as.red.delete("customers/1")).json.detail).toContain("used by 1 order.");
  });
});

describe("a field that a role cannot read", () => {
  test("is absent from rows whose rule uses it, and from the metadata", async () => {
    expect(
      Object.keys((await as.clerk.get("orders/1")).data).filter((name) => !name.startsWith("_")),
    ).toEqual(["id", "customerId", "title", "closed"]);
    for (const path of ["_meta", "_openapi"])
      expect((await as.clerk.get(path)).text).not.toMatch(/"cost"|\[cost\]/);
  });

  test.each(["filter[cost][gt]=1", "filter[cost][is_null]=true&count=true", "sort=cost", "fields=cost"])(
    "makes %s a 400, as if it were absent",
    async (query) => {
      const [hidden, absent] = [
        await as.clerk.get(`orders?${query}`),
        await as.clerk.get(`orders?${query.replace("cost", "nope")}`),
      ];
      expect([hidden.status, hidden.text]).toEqual([400, absent.text.replace("nope", "cost")]);
    },
  );
});

describe("an action", () => {
  test("validates its input, applies defaults, and writes what its verb allows", async () => {
    expect((await as.red.post("_actions/closeOrder", { key: "1", cost: 0, extra: 1 })).json.errors).toEqual({
      cost: "Enter 1 or more.",
      extra: "There is no such field.",
    });
    expect((await as.red.patch("orders/1", { closed: true })).status).toBe(422);
    const done = await as.red.post("_actions/closeOrder", { key: 1, cost: "12" });
    expect(done.data).toMatchObject({
      result: { cost: 12, note: "none" },
      row: { closed: true, _actions: { closeOrder: false } },
    });
    expect(
      await sql(
        "select action, verb from ledge_changes where commit_id = ?",
        done.headers.get("ledge-commit"),
      ),
    ).toEqual([{ action: "closeOrder", verb: "close" }]);
  });

  test("acts on 101 keys under a row rule, and on none if one is not the caller's", async () => {
    await sql(
      "with recursive n (i) as (select 100 union all select i + 1 from n where i < 200) insert into orders (id, teamId) select i, 'red' from n",
    );
    const keys = Array.from({ length: 101 }, (_, index) => String(100 + index));
    const closed = async () => (await sql("select count(*) as n from orders where closed and id > 1"))[0].n;
    expect([
      (await as.red.post("_actions/closeOrders", { keys: [...keys, "2"] })).status,
      await closed(),
    ]).toEqual([404, 0]);
    expect([(await as.red.post("_actions/closeOrders", { keys })).status, await closed()]).toEqual([
      200, 101,
    ]);
  });

  test("with a built-in verb can do no more than the grants", async () => {
    expect((await as.clerk.post("_actions/recost", { key: "3" })).status).toBe(403);
    expect((await as.red.post("_actions/recost", { key: "3" })).data.row.cost).toBe(0);
  });

  test("cannot raise a role, whatever its code says", async () => {
    const before = await traces();
    expect((await as.red.post("_actions/promote")).status).toBe(403);
    expect(await traces()).toEqual(before);
  });

  test("needs a known name and, on a row, a key", async () => {
    expect((await as.red.post("_actions/nope")).status).toBe(404);
    expect((await as.red.post("_actions/closeOrder", { cost: 1 })).json).toMatchObject({
      status: 400,
      errors: { key: expect.any(String) },
    });
    expect((await clientOf(worker).post("_actions/closeOrder", { key: "3", cost: 1 })).status).toBe(401);
  });
});
