import { integer, sqliteTable, text } from "drizzle-orm/sqlite-core";
import * as fc from "fast-check";
import { beforeAll, expect, test } from "vitest";
import { defineModel, me } from "#ledge/data";
import { addUser, clientOf, sessionCookie, sql, traces } from "../../support/client.ts";
import { createTables, workerOf } from "../../support/kit.ts";

// Generated grants and rows: the API must agree with the plain reading of the rules below.

const folders = sqliteTable("folders", {
  id: integer().primaryKey(),
  name: text(),
  owner: text(),
  level: integer(),
});
const docs = sqliteTable("docs", {
  id: integer().primaryKey(),
  name: text(),
  owner: text(),
  level: integer(),
  folderId: integer().references(() => folders.id),
});
const ROLES = ["visitor", "reader", "author", "editor"];
const FIELDS = { folders: ["name", "owner", "level"], docs: ["name", "owner", "level", "folderId"] };
const people = { visitor: null };
const cookies = { visitor: "" };

function holds(where = {}, row, world, isNegated = false) {
  return Object.entries(where).every(([name, condition]) => {
    if (name === "$or") return condition.some((one) => holds(one, row, world, isNegated));
    if (name === "$not") return !holds(condition, row, world, !isNegated);
    const value = row[name];
    const folder = world.rows.folders.find(({ id }) => id === value);
    if (condition === me.email) return world.user ? value === world.user.email : isNegated;
    if (condition === null || typeof condition !== "object") return value === condition;
    if (condition.readable) return folder !== undefined && may("folders", "read", folder, world);
    if (condition.matches) return folder !== undefined && holds(condition.matches, folder, world, isNegated);
    if ("neq" in condition) return value !== condition.neq;
    return value !== null && ("in" in condition ? condition.in.includes(value) : value > condition.gt);
  });
}

function grantsFor(table, verb, world, field) {
  return world.grants[table].filter(
    (grant) =>
      grant.can.includes(verb) &&
      ROLES.indexOf(grant.role) <= ROLES.indexOf(world.role) &&
      (!field || !grant.fields || grant.fields.includes(field)),
  );
}

const may = (table, verb, row, world, field) =>
  grantsFor(table, verb, world, field).some((grant) => holds(grant.where, row, world));

function seen(table, row, world) {
  const shown = FIELDS[table].filter((field) => may(table, "read", row, world, field));
  return { id: row.id, ...Object.fromEntries(shown.map((field) => [field, row[field]])) };
}

function expectedRow(row, world) {
  const visible = seen("docs", row, world);
  const folder = world.rows.folders.find(({ id }) => id === visible.folderId);
  const isLabelled = folder && may("folders", "read", folder, world);
  return {
    ...visible,
    _key: String(row.id),
    _label: visible.name ?? `Doc ${row.id}`,
    _labels: isLabelled ? { folderId: seen("folders", folder, world).name ?? `Folder ${folder.id}` } : {},
    _can: {
      read: true,
      update: may("docs", "update", row, world),
      delete: may("docs", "delete", row, world),
    },
    _actions: {},
  };
}

function accepts({ verb, id, values }, world) {
  const before = world.rows.docs.find((row) => row.id === id);
  const after = {
    name: null,
    owner: null,
    level: null,
    folderId: null,
    ...(verb !== "create" && before),
    ...values,
  };
  const allowed = (row) =>
    may("docs", verb, row, world) &&
    Object.keys(values).every((field) => may("docs", verb, row, world, field));
  const folder = world.rows.folders.find((row) => row.id === values.folderId);
  const keepsFolder = verb === "update" && seen("docs", before, world).folderId === values.folderId;
  if (folder && !keepsFolder && !may("folders", "read", folder, world)) return false;
  if (verb === "create") return allowed(after);
  return may("docs", "read", before, world) && allowed(before) && allowed(after);
}

const nullable = (...values) => fc.constantFrom(null, ...values);
const columns = {
  name: nullable("ant", "bee"),
  owner: nullable("reader@example.com", "author@example.com"),
  level: nullable(1, 2, 3),
};
const docColumns = { ...columns, folderId: nullable(1, 2, 3) };
const simple = fc.constantFrom(
  { owner: me.email },
  { level: null },
  { level: { gt: 1 } },
  { level: { neq: 2 } },
  { name: "ant" },
  { level: { in: [1, 3] } },
);
const nested = (leaf) =>
  fc.oneof(
    leaf,
    leaf,
    fc.record({ $or: fc.array(leaf, { maxLength: 2 }) }),
    fc.record({ $not: leaf }),
    fc.tuple(leaf, leaf).map(([a, b]) => ({ ...a, ...b })),
  );
const throughFolder = fc
  .oneof(fc.constant({ readable: true }), fc.record({ matches: simple }))
  .map((folderId) => ({ folderId }));
const grantOn = (table, leaf, can) =>
  fc.record(
    { role: fc.constantFrom(...ROLES), can, where: nested(leaf), fields: fc.subarray(FIELDS[table]) },
    { requiredKeys: ["role", "can"] },
  );
const rowsOf = (shape, count) =>
  fc
    .array(fc.record(shape), { minLength: count, maxLength: count })
    .map((rows) => rows.map((row, at) => ({ id: at + 1, ...row })));
const worlds = fc.record({
  role: fc.constantFrom(...ROLES, "author", "editor"),
  grants: fc.record({
    folders: fc.array(grantOn("folders", simple, fc.constant(["read"])), { maxLength: 3 }),
    docs: fc.array(
      grantOn(
        "docs",
        fc.oneof(simple, throughFolder),
        fc.subarray(["read", "create", "update", "delete"], { minLength: 2 }),
      ),
      { minLength: 2, maxLength: 6 },
    ),
  }),
  rows: fc.record({ folders: rowsOf(columns, 3), docs: rowsOf(docColumns, 6) }),
  writes: fc.array(
    fc.record({
      verb: fc.constantFrom("create", "update", "update", "delete"),
      id: fc.integer({ min: 1, max: 6 }),
      values: fc.record(docColumns, { requiredKeys: [] }),
    }),
    { minLength: 4, maxLength: 4 },
  ),
});

async function load({ rows }, tables) {
  await sql("delete from docs");
  for (const table of tables) {
    const values = ["id", ...FIELDS[table]].map((field) => `value ->> '${field}'`).join(", ");
    await sql(
      `insert or replace into ${table} select ${values} from json_each(?)`,
      JSON.stringify(rows[table]),
    );
  }
}

async function expectReadsToAgree(client, world) {
  const list = await client.get("docs?count=true");
  const readsNothing = grantsFor("docs", "read", world).length === 0;
  expect(list.status).toBe(readsNothing ? (world.user ? 404 : 401) : 200);
  if (readsNothing) return;
  const rows = world.rows.docs
    .filter((row) => may("docs", "read", row, world))
    .map((row) => expectedRow(row, world));
  expect(list.json).toEqual({ data: rows, total: rows.length, next: null, prev: null });
  expect((await client.get("docs/1")).status).toBe(rows[0]?.id === 1 ? 200 : 404);

  const ids = async (query) => (await client.get(`docs?${query}`)).data?.map((row) => row.id) ?? "refused";
  const byLevel = (expected) =>
    grantsFor("docs", "read", world, "level").length > 0 ? expected.map((row) => row.id) : "refused";
  expect(await ids("q=BEE")).toEqual(rows.filter((row) => row.name === "bee").map((row) => row.id));
  expect(await ids("filter[level][neq]=2")).toEqual(byLevel(rows.filter((row) => row.level !== 2)));
  expect(await ids("sort=level")).toEqual(byLevel(rows.toSorted((a, b) => (a.level ?? 0) - (b.level ?? 0))));
}

beforeAll(async () => {
  await createTables({ folders, docs });
  for (const role of ROLES.slice(1)) {
    people[role] = await addUser(role, role);
    cookies[role] = await sessionCookie(people[role].id);
  }
});

test("what the API returns and accepts equals a plain reading of the rules", async () => {
  const outcomes = { true: 0, false: 0 };
  const agrees = fc.asyncProperty(worlds, async (generated) => {
    const world = { ...generated, user: people[generated.role] };
    const models = [
      defineModel(folders, { grants: world.grants.folders }),
      defineModel(docs, { grants: world.grants.docs }),
    ];
    const client = clientOf(workerOf(models), { headers: { cookie: cookies[world.role] } });
    await load(world, ["folders", "docs"]);
    await expectReadsToAgree(client, world);

    for (const { verb, id, values: given } of world.writes) {
      const values = verb === "delete" ? {} : { ...given };
      const [rowsBefore, tracesBefore] = [await sql("select * from docs"), await traces()];
      const { status } = await {
        create: () => client.post("docs", values),
        update: () => client.patch(`docs/${id}`, values),
        delete: () => client.delete(`docs/${id}`),
      }[verb]();
      const isAccepted = accepts({ verb, id, values }, world);
      outcomes[isAccepted] += 1;
      expect(isAccepted ? [200, 201, 204] : [401, 403, 404, 422]).toContain(status);
      const left = isAccepted
        ? [rowsBefore, tracesBefore]
        : [await sql("select * from docs"), await traces()];
      expect(left).toEqual([rowsBefore, tracesBefore]);
      if (isAccepted) await load(world, ["docs"]);
    }
  });
  await fc.assert(agrees, { seed: 20_240_731, numRuns: 120 });
  // The generator is of use only if it reaches both outcomes often.
  expect(Math.min(outcomes.true, outcomes.false)).toBeGreaterThan(80);
});
