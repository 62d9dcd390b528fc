import { integer, numeric, sqliteTable, text } from "drizzle-orm/sqlite-core";
import { beforeAll, expect, test } from "vitest";
import { op } from "#ledge/data";
import { introspectTable, v } from "#ledge/schema";
import { decimalSortKey } from "../../../app/ledge/core/schema/exact-decimal.ts";
import { fromText, toText } from "../../../app/ledge/core/schema/form-values.ts";
import { sql } from "../../support/client.ts";
import { createTables, databaseOf, refusalOf } from "../../support/kit.ts";

const ledger = sqliteTable("ledger", {
  id: integer().primaryKey(),
  amount: v(text(), { kind: "decimal", format: "exact" }),
  at: v(text(), { kind: "instant", format: "YYYY-MM-DDTHH:mm:ss.SSSSSSZ" }),
});
const db = databaseOf({ ledger });
const [, amount, at] = introspectTable(ledger).fields;

/** In order. Neighbours differ past the digits that a float has. */
const AMOUNTS = [
  "-100000000000000000002",
  "-100000000000000000001.5",
  "-100000000000000000001",
  "-9",
  "-0.51",
  "-0.5",
  "0",
  "0.00000000000000000001",
  "0.5",
  "9",
  "10",
  "100000000000000000001",
  "100000000000000000001.000000001",
];

beforeAll(async () => {
  await createTables({ ledger });
  await db.commit(AMOUNTS.toReversed().map((value) => op.create(ledger, { amount: value })));
});

async function amounts(query): Promise<unknown[]> {
  const page = await db.list(ledger, { filter: { amount: { is_not_null: true } }, limit: 3, ...query });
  const rest = page.next ? await amounts({ ...query, after: page.next }) : [];
  return [...page.data.map((row) => row.amount), ...rest];
}

test("exact decimals sort by every digit, across pages and in the browser", async () => {
  expect(await amounts({ sort: ["amount"] })).toEqual(AMOUNTS);
  expect(await amounts({ sort: ["-amount"] })).toEqual(AMOUNTS.toReversed());
  expect(AMOUNTS.map(decimalSortKey).toSorted()).toEqual(AMOUNTS.map(decimalSortKey));
});

test.each([
  [{ eq: "100000000000000000001.00" }, ["100000000000000000001"]],
  [{ gt: "100000000000000000001" }, ["100000000000000000001.000000001"]],
  [{ lt: "-100000000000000000001.5" }, ["-100000000000000000002"]],
  [{ in: [-0.5, "1e1"] }, ["-0.5", "10"]],
])("exact decimals filter by every digit: %j", async (condition, expected) => {
  expect(await amounts({ filter: { amount: condition }, sort: ["amount"] })).toEqual(expected);
});

test.each([
  ["1 234 567 890 123 456 789,01", "1234567890123456789.01"],
  ["+007.10", "7.10"],
  ["-1.5e-3", "-0.0015"],
  ["-0.0", "0.0"],
  [".5", "0.5"],
])("an exact decimal typed as %s is %s", (typed, value) => {
  expect(fromText(amount, typed, "UTC")).toBe(value);
});

test("what could round an exact decimal is refused", async () => {
  expect(() => fromText(amount, "1e999999999", "UTC")).toThrow("at most 1000 digits");
  expect(await refusalOf(db.commit(op.update(ledger, "1", { amount: op.add(1) })))).toMatchObject({
    errors: { amount: expect.stringContaining("could round") },
  });
  const wrong = sqliteTable("wrong", { amount: v(numeric(), { format: "exact" }) });
  expect(() => introspectTable(wrong)).toThrow("needs a text column");
});

test("an instant in text keeps its microseconds when its hour is changed in another zone", async () => {
  const shown = toText(at, "2024-07-31T23:30:05.123456Z", "Europe/Berlin");
  expect(shown).toBe("2024-08-01 01:30:05.123456");
  const value = fromText(at, shown.replace("01:30", "02:30"), "Europe/Berlin");
  await db.commit(op.update(ledger, "1", { at: value }));
  const found = await db.list(ledger, { filter: { at: { eq: "2024-08-01" } } });
  expect(found.data.map((row) => row.at)).toEqual(["2024-08-01T00:30:05.123456Z"]);
});

test("the last moment of 9999 passes through an input in any zone", () => {
  const never = "9999-12-31T23:59:59.999999Z";
  expect(fromText(at, toText(at, never, "Asia/Tokyo"), "Asia/Tokyo")).toBe(never);
});

test("a value that is no number or time is shown, and can be replaced", async () => {
  await sql("insert into ledger (id, amount, at) values (99, 'NaN', 'infinity')");
  expect(await db.get(ledger, "99")).toMatchObject({ amount: "NaN", at: "infinity" });
  const values = { amount: null, at: "2024-01-01T00:00:00.000001Z" };
  const { rows } = await db.commit(op.update(ledger, "99", values, { amount: "NaN", at: "infinity" }));
  expect(rows[0]).toMatchObject(values);
});
