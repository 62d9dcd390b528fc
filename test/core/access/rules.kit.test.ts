import { integer, sqliteTable, text } from "drizzle-orm/sqlite-core";
import * as fc from "fast-check";
import { beforeAll, expect, test } from "vitest";
import { defineRoles } from "#ledge/auth";
import { defineModel, me } from "#ledge/data";
import { addUser, clientOf, giveRole, sessionCookie, sql, traces } from "../../support/client.ts";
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
const roles = defineRoles({
  clerk: {},
  keeper: { per: folders },
  chief: { per: folders, includes: ["keeper", "clerk"] },
  guest: { per: folders, panel: false },
});
const GIVEN_BY = {
  clerk: ["clerk", "chief"],
  keeper: ["keeper", "chief"],
  chief: ["chief"],
  guest: ["guest"],
};
const FIELDS = { folders: ["name", "owner", "level"], docs: ["name", "owner", "level", "folderId"] };
const people = { visitor: null };
const cookies = { visitor: "" };

function holds(where = {}, row, world, isNegated = false) {
  return Object.entries(where).every(([name, condition]) => {
    if (name === "$or") return condition.some((one) => holds(one, row, world, isNegated));
    if (name === "$not") return !holds(condition, row, world, !isNegated);
    if (name === "$referencedBy")
      return world.rows.docs.some(
        (doc) =>
          doc.folderId === row.id &&
          (condition.matches
            ? holds(condition.matches, doc, world, isNegated)
            : may("docs", "read", doc, world, "folderId")),
      );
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

/** The user's assignments that give a role. One whose folder is gone gives nothing. */
function assignmentsOf(role, world) {
  return world.held.filter(
    (one) =>
      GIVEN_BY[role].includes(one.role) &&
      (one.per === null || world.rows.folders.some(({ id }) => id === one.per)),
  );
}

function isKeptFromPanel(world) {
  const [guest, others] = [["guest"], ["clerk", "keeper"]].map((names) =>
    names.flatMap((name) => assignmentsOf(name, world)),
  );
  return world.role === "reader" && guest.length > 0 && others.length === 0;
}

function grantsFor(table, verb, world, field) {
  return world.grants[table].filter(
    (grant) =>
      grant.can.includes(verb) &&
      (grant.role in GIVEN_BY
        ? assignmentsOf(grant.role, world).length > 0
        : ROLES.indexOf(grant.role) <= ROLES.indexOf(world.role)) &&
      !(grant.panelOnly && isKeptFromPanel(world)) &&
      (!grant.scope || world.scopes.includes(grant.scope)) &&
      (!field || !grant.fields || grant.fields.includes(field)),
  );
}

function covers(grant, row, world) {
  const isInPlace =
    !grant.per || assignmentsOf(grant.role, world).some(({ per }) => per === null || per === row[grant.per]);
  return isInPlace && holds(grant.where, row, world);
}

/** Which read grants hold on which rows. Starting from none, it adds those that follow, until no more do. */
function settled(world) {
  const known = {
    ...world,
    proven: new Map(
      Object.values(world.grants)
        .flat()
        .map((grant) => [grant, new Set()]),
    ),
  };
  for (let isGrowing = true; isGrowing;) {
    isGrowing = false;
    for (const table of ["folders", "docs"])
      for (const grant of grantsFor(table, "read", world))
        for (const row of world.rows[table].filter(
          (one) => !known.proven.get(grant).has(one.id) && covers(grant, one, known),
        ))
          isGrowing = Boolean(known.proven.get(grant).add(row.id));
  }
  return known;
}

const may = (table, verb, row, world, field) =>
  grantsFor(table, verb, world, field).some((grant) =>
    verb === "read" ? world.proven.get(grant).has(row.id) : covers(grant, row, world),
  );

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
  const written = { ...after, id: verb === "create" ? 7 : id };
  const docsAfter = [...world.rows.docs.filter((row) => row.id !== written.id), written];
  const worldAfter = settled({ ...world, rows: { ...world.rows, docs: docsAfter } });
  const allowed = (row, then) =>
    may("docs", verb, row, then) && Object.keys(values).every((field) => may("docs", verb, row, then, field));
  const folder = world.rows.folders.find((row) => row.id === values.folderId);
  const keepsFolder = verb === "update" && seen("docs", before, world).folderId === values.folderId;
  if (folder && !keepsFolder && !may("folders", "read", folder, world)) return false;
  if (verb === "create") return allowed(after, worldAfter);
  return may("docs", "read", before, world) && allowed(before, world) && allowed(after, worldAfter);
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
// Rules that refer to each other cannot pass through `$not`, so only `negatable` stands under one.
const nested = (leaf, negatable) =>
  fc.oneof(
    leaf,
    leaf,
    fc.record({ $or: fc.array(leaf, { maxLength: 2 }) }),
    fc.record({ $not: negatable }),
    fc.tuple(leaf, leaf).map(([a, b]) => ({ ...a, ...b })),
  );
const inFolder = simple.map((matches) => ({ folderId: { matches } }));
const inReadableFolder = fc.constant({ folderId: { readable: true } });
const hasDoc = simple.map((matches) => ({ $referencedBy: { column: docs.folderId, matches } }));
const hasReadableDoc = fc.constant(0).map(() => ({ $referencedBy: docs.folderId }));
const holderOf = (per) =>
  fc.oneof(
    fc.record({ role: fc.constantFrom(...ROLES), panelOnly: fc.boolean() }),
    fc.record({ role: fc.constantFrom(...ROLES) }),
    fc.record({ role: fc.constant("reader"), scope: fc.constantFrom("x", "y") }),
    fc.record({ role: fc.constantFrom(...Object.keys(GIVEN_BY)) }),
    fc.record({ role: fc.constantFrom("keeper", "keeper", "chief", "guest"), per: fc.constant(per) }),
    fc.record({ role: fc.constantFrom("keeper", "guest"), per: fc.constant(per) }),
  );
const grantOn = (table, where, can) =>
  fc
    .tuple(
      holderOf(table === "docs" ? "folderId" : "id"),
      fc.record({ can, where, fields: fc.subarray(FIELDS[table]) }, { requiredKeys: ["can"] }),
    )
    .map(([holder, rest]) => ({ ...holder, ...rest }));
// There is no fourth folder, as if plain SQL had deleted it.
const assignment = fc.oneof(
  fc.constant({ role: "clerk", per: null }),
  ...["keeper", "chief", "guest", "guest"].map((role) =>
    fc.record({ role: fc.constant(role), per: fc.constantFrom(1, 2, 3, 4, null) }),
  ),
);
const rowsOf = (shape, count) =>
  fc
    .array(fc.record(shape), { minLength: count, maxLength: count })
    .map((rows) => rows.map((row, at) => ({ id: at + 1, ...row })));
const [ofFolder, ofDoc] = [fc.oneof(simple, hasDoc), fc.oneof(simple, inFolder)];
const grantsOf = (isCircular) =>
  fc.record({
    folders: fc.array(
      grantOn(
        "folders",
        nested(isCircular ? fc.oneof(ofFolder, hasReadableDoc, hasReadableDoc) : ofFolder, ofFolder),
        fc.constant(["read"]),
      ),
      { minLength: Number(isCircular), maxLength: 4 },
    ),
    docs: fc.array(
      grantOn(
        "docs",
        nested(fc.oneof(ofDoc, inReadableFolder), isCircular ? ofDoc : fc.oneof(ofDoc, inReadableFolder)),
        fc.subarray(["read", "create", "update", "delete"], { minLength: 2 }),
      ),
      { minLength: 3, maxLength: 7 },
    ),
  });
const worlds = fc.record({
  role: fc.constantFrom(...ROLES, "reader", "reader", "editor"),
  held: fc.uniqueArray(assignment, { maxLength: 4, selector: JSON.stringify }),
  scopes: fc.subarray(["x", "y"]),
  grants: fc.boolean().chain(grantsOf),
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

async function give({ user, held, scopes }) {
  await Promise.all(["ledge_user_roles", "ledge_scopes"].map((table) => sql(`delete from ${table}`)));
  await Promise.all([
    ...held.map(({ role, per }) => giveRole(user, role, per ?? undefined)),
    ...scopes.map((name) => sql("insert into ledge_scopes (name, user_id) values (?, ?)", name, user.id)),
  ]);
}

/** What an admin is told of the first document must be what this user can do to it. */
async function expectAccessToAgree(admin, world) {
  const { data } = await admin.get("_access/docs/1");
  const own = data.filter(({ visitors, people: named }) =>
    world.user ? named.some(({ id }) => id === world.user.id) : visitors,
  );
  const [doc] = world.rows.docs;
  const verbs = ["delete", "read", "update"].filter(
    (verb) => may("docs", "read", doc, world) && may("docs", verb, doc, world),
  );
  expect(new Set(own.flatMap((grant) => grant.verbs.toLowerCase().split(", ")))).toEqual(new Set(verbs));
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
  const openFolders = world.rows.folders.filter((row) => may("folders", "read", row, world));
  expect((await client.get("folders")).data?.map(({ id }) => id) ?? []).toEqual(
    openFolders.map(({ id }) => id),
  );
  expect(await ids("q=BEE")).toEqual(rows.filter((row) => row.name === "bee").map((row) => row.id));
  expect(await ids("filter[level][neq]=2")).toEqual(byLevel(rows.filter((row) => row.level !== 2)));
  expect(await ids("sort=level")).toEqual(byLevel(rows.toSorted((a, b) => (a.level ?? 0) - (b.level ?? 0))));
  await expectAggregatesToAgree(client, rows, world);
}

/** Groups by a field of the folder, which must be as hidden there as in the rows. */
async function expectAggregatesToAgree(client, rows, world) {
  const { status, data } = await client.get("_aggregate/docs?by=folderId.name,folderId&sum=level&max=level");
  const needed = [
    ["docs", "level"],
    ["docs", "folderId"],
    ["folders", "name"],
  ];
  expect(status).toBe(
    needed.every(([table, field]) => grantsFor(table, "read", world, field).length > 0) ? 200 : 400,
  );
  if (status !== 200) return;
  const byOf = ({ folderId = null }) => {
    const folder = world.rows.folders.find(
      (row) => row.id === folderId && may("folders", "read", row, world),
    );
    return { "folderId.name": (folder && seen("folders", folder, world).name) ?? null, folderId };
  };
  const groups = [...Map.groupBy(rows, (row) => JSON.stringify(byOf(row))).values()].map((own) => {
    const levels = own.flatMap(({ level }) => level ?? []);
    const figure = (value) => ({ level: levels.length > 0 ? value : null });
    const sum = figure(levels.reduce((total, level) => total + level, 0));
    return {
      by: byOf(own[0]),
      count: own.length,
      sum,
      max: figure(Math.max(...levels)),
      _labels: own[0]._labels,
    };
  });
  expect(new Set(data)).toEqual(new Set(groups));
}

beforeAll(async () => {
  await createTables({ folders, docs });
  for (const role of [...ROLES.slice(1), "admin"]) {
    people[role] = await addUser(role, role);
    cookies[role] = await sessionCookie(people[role].id);
  }
});

test("what the API returns and accepts equals a plain reading of the rules", async () => {
  const outcomes = { true: 0, false: 0 };
  const agrees = fc.asyncProperty(worlds, async (generated) => {
    const user = people[generated.role];
    const world = settled({ ...generated, user, ...(!user && { held: [], scopes: [] }) });
    const models = [
      roles,
      defineModel(folders, { grants: world.grants.folders }),
      defineModel(docs, { grants: world.grants.docs }),
    ];
    const worker = workerOf(models);
    const [client, admin] = [world.role, "admin"].map((role) =>
      clientOf(worker, { headers: { cookie: cookies[role] } }),
    );
    await Promise.all([load(world, ["folders", "docs"]), give(world)]);
    await expectReadsToAgree(client, world);
    await expectAccessToAgree(admin, world);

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
  await fc.assert(agrees, { seed: 20_240_731, numRuns: 140 });
  // The generator is of use only if it reaches both outcomes often.
  expect(Math.min(outcomes.true, outcomes.false)).toBeGreaterThan(80);
});
