import { integer, real, sqliteTable, text } from "drizzle-orm/sqlite-core";
import * as fc from "fast-check";
import { afterEach, beforeAll, expect, test, vi } from "vitest";
import { createAction } from "#ledge/actions/server";
import { defineModel, op } from "#ledge/data";
import { v } from "#ledge/schema";
import { rememberedAggregate } from "../../../app/ledge/core/data/read/remembered-aggregate.ts";
import { periodName, startOfNamed } from "../../../app/ledge/core/schema/date-units.ts";
import { addUser, clientOf, signedIn, sql } from "../../support/client.ts";
import { createTables, databaseOf, workerOf } from "../../support/kit.ts";

const shops = sqliteTable("shops", { id: integer().primaryKey(), name: text(), town: text() });
const sales = sqliteTable("sales", {
  id: integer().primaryKey(),
  shopId: integer().references(() => shops.id),
  name: text(),
  cents: v(integer(), { kind: "money", currency: "EUR" }),
  weight: v(real(), { scale: 2 }),
  exact: v(text(), { kind: "decimal", format: "exact", scale: 4 }),
  day: v(text(), { kind: "date", format: "DD/MM/YYYY" }),
});
const times = sqliteTable("times", {
  id: integer().primaryKey(),
  seconds: integer({ mode: "timestamp" }),
  ms: integer({ mode: "timestamp_ms" }),
  utc: v(text(), { kind: "instant", format: "YYYY-MM-DD HH:mm:ss.SSSSSS" }),
  wall: v(text(), { kind: "dateTime", format: "YYYY-MM-DD HH:mm:ss.SSSSSS" }),
  day: v(text(), { kind: "date", format: "MM.DD.YYYY" }),
});
const many = sqliteTable("many", { id: integer().primaryKey(), n: integer() });
let meanwhile = async () => {};
const models = {
  shops,
  sales,
  times,
  many,
  rules: defineModel(sales, {
    grants: [{ role: "reader", can: "read", where: { shopId: 1 }, except: ["cents"] }],
  }),
  note: createAction({
    name: "note",
    table: shops,
    verb: "update",
    async run({ db, row }) {
      const { data } = await db.aggregate(sales, { sum: ["cents"], filter: { shopId: row.id } });
      await meanwhile();
      return op.update(shops, row._key, { town: String(data[0].sum.cents) });
    },
  }),
};
const worker = workerOf(models);
let admin, reader;

beforeAll(async () => {
  await createTables(models);
  admin = await signedIn(worker, await addUser("admin", "admin"));
  reader = await signedIn(worker, await addUser("reader", "reader"));
  await sql("insert into shops values (1, 'North', 'Hull'), (2, 'South', 'Hull'), (3, 'Large', 'York')");
  await sql(`insert into sales values (1, 1, 'Tea', 110, 0.1, '12345678901234567.0001', '31/01/2024'), (2, 1, 'Thé', 221, 0.2, '-0.5000', '01/02/2023'),
    (3, 2, 'Rum', 5, null, '9.0000', 'soon'), (4, null, '=Gin', null, 1.005, null, null),
    (5, 3, 'a', 9223372036854775807, null, null, null), (6, 3, 'b', 9223372036854775806, null, null, null)`);
  await sql(
    "with recursive s(i) as (select 1 union all select i + 1 from s where i < 6000) insert into many select i, i % 1500 from s",
  );
});
afterEach(() => vi.useRealTimers());

const figures = async (query, client = admin) => (await client.get(`_aggregate/${query}`)).json;

test("figures are exact, in their field's own form, and references have labels", async () => {
  const all = "cents,weight,exact";
  expect(
    await figures(`sales?by=shopId&filter[id][lt]=3&sum=${all}&avg=${all}&min=day,exact&max=day,exact`),
  ).toEqual({
    data: [
      {
        by: { shopId: 1 },
        count: 2,
        sum: { cents: 331, weight: 0.3, exact: "12345678901234566.5001" },
        avg: { cents: 166, weight: 0.15, exact: "6172839450617283.2501" },
        min: { day: "01/02/2023", exact: "-0.5000" },
        max: { day: "31/01/2024", exact: "12345678901234567.0001" },
        _labels: { shopId: "North" },
      },
    ],
  });
  expect((await figures("sales?by=shopId.town&sum=cents,weight&order=-count")).data).toEqual([
    { by: { "shopId.town": "Hull" }, count: 3, sum: { cents: 336, weight: 0.3 } },
    { by: { "shopId.town": "York" }, count: 2, sum: { cents: "18446744073709551613", weight: null } },
    { by: { "shopId.town": null }, count: 1, sum: { cents: null, weight: 1.01 } },
  ]);
  expect((await figures("sales?search=the+north")).data).toEqual([{ by: {}, count: 1 }]);
  expect((await admin.post("_aggregate/sales?sum=cents", { keys: ["1", "3", "3", "x"] })).data).toEqual([
    { by: {}, count: 2, sum: { cents: 115 } },
  ]);
});

test("past 1,000 groups the answer says that it is cut, and an export is refused", async () => {
  const { data, truncated } = await figures("many?by=n");
  expect([data.length, truncated, (await figures("many?by=n&filter[n][lt]=1000")).truncated]).toEqual([
    1000,
    true,
    undefined,
  ]);
  expect((await admin.get("_aggregate/many/csv?by=n")).status).toBe(413);
  expect(
    (await admin.get("_aggregate/sales/csv?by=shopId,name&sum=cents&filter[id][in]=1&filter[id][in]=4")).text,
  ).toMatch(/Shop,Name,Rows,Cents \(sum\)\r\n,'=Gin,1,\r\nNorth,Tea,1,1.1\r\n$/);
});

test.each([
  ["sales?sum=name", "needs a number"],
  ["sales?avg=day", "needs a number"],
  ["sales?sum=shopId", "needs a number"],
  ["sales?by=name:month", "not a date"],
  ["sales?by=day:decade", "day, week, month"],
  ["sales?by=id,name,day", "at most 2"],
  ["sales?order=sum.cents", "order must be"],
  ["sales?zone=Mars", "name of a time zone"],
  ["sales?groups=1001", "from 1 to 1000"],
])("%s is refused", async (query, message) => {
  expect(await figures(query)).toMatchObject({ status: 400, detail: expect.stringContaining(message) });
});

test("someone gets the figures of their own rows and fields, by every door", async () => {
  expect((await figures("sales", reader)).data).toEqual([{ by: {}, count: 2 }]);
  expect((await reader.post("_aggregate/sales", { keys: ["1", "3"] })).data[0].count).toBe(1);
  const refused = [
    "sales?sum=cents",
    "sales?by=cents",
    "sales/csv?max=cents",
    "sales?by=shopId.town",
    "shops",
    "shops/csv",
  ];
  expect(await Promise.all(refused.map(async (query) => (await figures(query, reader)).status))).toEqual([
    400, 400, 400, 400, 404, 404,
  ]);
  expect((await figures("sales", clientOf(worker))).status).toBe(401);
});

test.each(["UTC", "Europe/Berlin", "America/Sao_Paulo", "Australia/Lord_Howe"])(
  "dates of every kind group as clocks in %s read them",
  async (zone) => {
    const clock = new Intl.DateTimeFormat("sv", { timeZone: zone, dateStyle: "short", timeStyle: "medium" });
    // Around the days on which clocks change and years end, and far apart.
    const around = [
      "2024-03-31",
      "2024-10-27",
      "2018-11-04",
      "2018-02-18",
      "2024-10-06",
      "2021-01-01",
      "2024-12-30",
      "1965-07-01",
      "2080-07-01",
    ];
    const near = fc.tuple(
      fc.constantFrom(...around),
      fc.integer({ min: -60, max: 120 }),
      fc.constantFrom(0, -1000),
    );
    const instants = (await fc.sample(near, { seed: 23, numRuns: 500 })).map(
      ([day, halves, less]) => Date.parse(day) + halves * 1_800_000 + less,
    );
    const rows = instants.map((ms) => [
      ms,
      new Date(ms).toISOString().replace("T", " ").replace("Z", "000"),
      clock.format(ms),
    ]);
    await sql("delete from times");
    await sql(
      "insert into times select null, (value ->> 0) / 1000, value ->> 0, value ->> 1, value ->> 2, strftime('%m.%d.%Y', value ->> 2) from json_each(?)",
      JSON.stringify(rows),
    );
    await sql("insert into times values (null, 'x', '', '2024', '2024', 'never')");
    const db = databaseOf(models, undefined, zone);
    for (const unit of ["day", "week", "month", "quarter", "year"]) {
      const byName = Map.groupBy(rows, ([, , wall]) => periodName(new Date(wall.slice(0, 10)), unit));
      const expected = [
        [null, 1],
        ...[...byName.keys()]
          .toSorted((a, b) => (a < b ? -1 : 1))
          .map((name) => [name, byName.get(name).length]),
      ];
      const terms = ["seconds", "ms", "utc", "wall", "day"].map((field) => `${field}:${unit}`);
      const answers = await Promise.all(terms.map((term) => db.aggregate(times, { by: [term] })));
      expect(answers.map(({ data }) => data.map(({ by, count }) => [Object.values(by)[0], count]))).toEqual(
        terms.map(() => expected),
      );
    }
    const named = await figures(`times?by=ms:day&zone=${zone}`);
    expect(named).toEqual(await db.aggregate(times, { by: ["ms:day"] }));
    // A time with no fraction is in its own day, also at midnight.
    const day = rows.find(([, , wall]) => wall.endsWith("00:00:00"))[2].slice(0, 10);
    expect(await db.count(times, { filter: { wall: day } })).toBe(
      rows.filter(([, , wall]) => wall.startsWith(day)).length,
    );
  },
);

test("weeks have their ISO names", () => {
  const names = ["2021-01-03", "2021-01-04", "2024-12-30"].map((day) => periodName(new Date(day), "week"));
  expect(names).toEqual(["2020-W53", "2021-W01", "2025-W01"]);
  expect([...names, "2024-Q4"].map((name) => startOfNamed(name).toISOString().slice(0, 10))).toEqual([
    "2020-12-28",
    "2021-01-04",
    "2024-12-30",
    "2024-10-01",
  ]);
});

test("an action is refused if a figure that it read has changed", async () => {
  expect((await admin.post("_actions/note", { key: 2 })).data.row.town).toBe("5");
  meanwhile = () => sql("update sales set cents = cents + 1 where id = 3");
  expect((await admin.post("_actions/note", { key: 2 })).status).toBe(409);
});

test("a large aggregate is not run again for each write, and says when it is behind", async () => {
  vi.useFakeTimers({ toFake: ["Date"] });
  const db = databaseOf(models);
  const { usage } = db.context.connection;
  async function load(notBefore) {
    const before = usage.rows;
    const { data, asOf } = await rememberedAggregate(
      db.context,
      db.context.models.get("many"),
      { max: ["n"] },
      notBefore,
    );
    return [
      data[0].max.n,
      usage.rows - before >= 6000 ? "ran" : "kept",
      asOf === undefined ? "current" : "behind",
    ];
  }
  const later = (seconds) => vi.setSystemTime(Date.now() + seconds * 1000);
  expect(await load()).toEqual([1499, "ran", "current"]);
  await db.commit(op.update(shops, 1, { name: "Other table" }));
  later(10);
  expect(await load()).toEqual([1499, "kept", "current"]);
  await db.commit(op.update(many, 1, { n: 2000 }));
  expect(await load()).toEqual([2000, "ran", "current"]);
  await db.commit(op.update(many, 1, { n: 3000 }));
  expect(await load()).toEqual([2000, "kept", "behind"]);
  expect(await load(Date.now() + 1)).toEqual([3000, "ran", "current"]);
  await sql("update many set n = 4000 where id = 1");
  later(61);
  expect(await load()).toEqual([4000, "ran", "current"]);
});
