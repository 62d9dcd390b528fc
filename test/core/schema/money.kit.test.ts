import { integer, sqliteTable } from "drizzle-orm/sqlite-core";
import { beforeAll, expect, test } from "vitest";
import { op } from "#ledge/data";
import { formatValue, introspectTable, v } from "#ledge/schema";
import { fromText } from "../../../app/ledge/core/schema/form-values.ts";
import { addUser, signedIn, sql } from "../../support/client.ts";
import { createTables, databaseOf, refusalOf, workerOf } from "../../support/kit.ts";

const money = (currency, rules = {}) => v(integer(), { kind: "money", currency, ...rules });
const prices = sqliteTable("prices", {
  id: integer().primaryKey(),
  eur: money("EUR"),
  jpy: money("JPY"),
  kwd: money("KWD"),
  fee: money("EUR", { min: 50, max: 100_000 }),
});
const fields = Object.fromEntries(introspectTable(prices).fields.map((field) => [field.name, field]));
const db = databaseOf({ prices });
const worker = workerOf({ prices });

let admin;
const check = async (file) => (await admin.send("POST", "/api/v1/_import/prices?dryRun=true", file)).json;

beforeAll(async () => {
  await createTables({ prices });
  admin = await signedIn(worker, await addUser("admin", "admin"));
  await sql(`insert into prices values (1, 1999, 1234, 1234, 50), (2, -5, -1, 1, null),
    (3, -9223372036854775808, 9007199254740993, 999999999999999, null)`);
});

test.each([
  ["eur", "19.99", 1999, "19.99 EUR"],
  ["eur", "1.15", 115, "1.15 EUR"],
  ["eur", "-,05", -5, "-0.05 EUR"],
  ["eur", "0", 0, "0.00 EUR"],
  ["eur", "1.234,5", 123_450, "1,234.50 EUR"],
  ["eur", "1,234.50 EUR", 123_450, "1,234.50 EUR"],
  ["eur", "92233720368547758.07", "9223372036854775807", "92,233,720,368,547,758.07 EUR"],
  ["jpy", "1500.00", 1500, "1,500 JPY"],
  ["jpy", ".0", 0, "0 JPY"],
  ["kwd", "1234.567", 1_234_567, "1,234.567 KWD"],
])("%s typed as %s is %s, and reads %s", (name, typed, value, shown) => {
  expect(fromText(fields[name], typed, "UTC")).toBe(value);
  expect(formatValue(fields[name], value)).toBe(shown);
});

test.each([
  ["eur", "1.005", "EUR has 2 decimals."],
  ["eur", "1.500", "EUR has 2 decimals."],
  ["eur", "1,500", "This could be 1500 or 1.500."],
  ["jpy", "1.5", "JPY has no decimals."],
  ["kwd", "0.0001", "KWD has 3 decimals."],
  ["eur", "5 USD", "Enter an amount such as 12.50."],
  ["eur", "-.", "Enter an amount such as 12.50."],
  ["eur", "92233720368547758.08", "too large to store"],
  ["fee", "0.49", "Enter 0.50 EUR or more."],
  ["fee", "1000.01", "Enter 1,000.00 EUR or less."],
])("%s typed as %s is refused: %s", (name, typed, message) => {
  expect(() => fromText(fields[name], typed, "UTC")).toThrow(message);
});

test.each([undefined, "eur", "EUX", 978])("the currency %s stops the app", (currency) => {
  const bad = sqliteTable("bad", { id: integer().primaryKey(), price: money(currency) });
  expect(() => workerOf({ bad })).toThrow("bad.price.currency: Give an ISO 4217 code");
});

test("the API carries minor units, also in filters", async () => {
  expect((await admin.get("prices?filter[eur][eq]=1999")).data).toMatchObject([{ id: 1, eur: 1999 }]);
  expect((await admin.patch("prices/1", { eur: 19.99 })).status).toBe(422);
});

test("a sum that breaks a limit is refused in amounts", async () => {
  expect(await refusalOf(db.commit(op.update(prices, 1, { fee: op.add(-1) })))).toMatchObject({
    status: 422,
    errors: { fee: "This must stay from 0.50 EUR to 1,000.00 EUR." },
  });
});

test("CSV holds amounts", async () => {
  expect((await admin.page("/api/v1/_export/prices?format=csv&sort=id")).text).toContain(
    "1,19.99,1234,1.234,0.5\r\n2,-0.05,-1,0.001,\r\n3,'-92233720368547758.08,",
  );
});

test.each(["csv", "xlsx", "json"])("an export as %s imports again unchanged", async (format) => {
  const { bytes } = await admin.page(`/api/v1/_export/prices?format=${format}&sort=id&fields=eur,jpy,kwd`);
  expect((await check(bytes)).preview).toMatchObject([
    { eur: 1999, jpy: 1234, kwd: 1234 },
    { eur: -5, jpy: -1, kwd: 1 },
    { eur: "-9223372036854775808", jpy: "9007199254740993", kwd: 999_999_999_999_999 },
  ]);
});

test("import reads the spellings of amounts", async () => {
  const { preview } = await check('eur;kwd\n"1.234,50 €";2,5 KWD\n(0,07);1\n');
  expect(preview).toMatchObject([
    { eur: 123_450, kwd: 2500 },
    { eur: -7, kwd: 1000 },
  ]);
});

test.each([
  ["0.005", "EUR has 2 decimals."],
  ["5 USD", "is not an amount in EUR."],
])("import refuses %s", async (cell, message) => {
  expect(JSON.stringify(await check(`eur,jpy\n${cell},1\n`))).toContain(message);
});
