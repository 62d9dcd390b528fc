import { integer, sqliteTable, text } from "drizzle-orm/sqlite-core";
import { expect, test } from "vitest";
import { introspectTable, v } from "#ledge/schema";
import { narrowed } from "../../../app/ledge/core/schema/groups.ts";
import { shifted } from "../../../app/ledge/features/calendar/wall-times.ts";
import { ticksFor } from "../../../app/ledge/features/charts/axis.ts";
import { shapeSeries } from "../../../app/ledge/features/charts/shape-series.ts";

const [day, name, cents, at] = introspectTable(
  sqliteTable("t", {
    day: v(text(), { kind: "date" }),
    name: text(),
    cents: v(integer(), { kind: "money", currency: "EUR" }),
    at: integer({ mode: "timestamp" }),
  }),
).fields;
const monthly = { across: { term: "m", field: day, unit: "month" }, zone: "UTC", maxCategories: 8 };
const group = (m, count, more = {}) => ({ by: { m, ...more }, count, avg: { cents: 150 } });

test("empty periods are zero, have no average, and rows without a date are mentioned", () => {
  const [groups, notes] = [[group("2025-02", 1), group("2024-11", 3), group(null, 2)], []];
  const { categories, series } = shapeSeries(groups, monthly, notes);
  expect(categories.map(({ label }) => label)).toEqual(["Nov 2024", "Dec 2024", "Jan 2025", "Feb 2025"]);
  expect([categories[1].conditions, series[0].points.map(([value]) => value)]).toEqual([
    { gte: "2024-12-01", lt: "2025-01-01" },
    [3, 0, 0, 1],
  ]);
  expect(notes).toEqual(["2 rows have no date and are left out."]);
  const averages = shapeSeries(groups, { ...monthly, measured: { measure: "avg", field: cents } }, []);
  expect(averages.series[0].points).toEqual([[150, "1.50 EUR"], null, null, [150, "1.50 EUR"]]);
});

test("what a chart has no room for is added up or mentioned", () => {
  const split = Array.from({ length: 10 }, (_, index) => group("2024-01", index + 1, { name: `n${index}` }));
  const { series } = shapeSeries(split, { ...monthly, split: { term: "name", field: name } }, []);
  expect([series.length, series.at(-1)]).toMatchObject([8, { label: "3 others", points: [[6, "6"]] }]);
  const notes = [];
  expect(shapeSeries([group("1900-01", 1), group("2024-01", 1)], monthly, notes).categories).toHaveLength(
    400,
  );
  shapeSeries(split, { ...monthly, across: { term: "name", field: name } }, notes);
  expect(notes).toEqual(["Only the last 400 months are shown.", "Only the 8 largest are shown."]);
});

test.each([
  [[], undefined, "0 1"],
  [[3], undefined, "0 1 2 3"],
  [[-30, 45], undefined, "-40 -20 0 20 40 60"],
  [[4_200_000], cents, "0 10k 20k 30k 40k 50k"],
])("the axis for %j", (values, field, texts) => {
  expect(
    ticksFor(values, field)
      .map(([, label]) => label)
      .join(" "),
  ).toBe(texts);
});

test("a bar's conditions narrow a filter on the same field, and never replace it", () => {
  expect(
    narrowed({ day: { gte: "2024-01-15" }, name: "a" }, "day", { gte: "2024-01-01", lt: "2024-02-01" }),
  ).toEqual({
    name: "a",
    day: { gte: "2024-01-15", gt: "2023-12-31", lt: "2024-02-01" },
  });
  expect(narrowed({ name: "a" }, "name", { eq: "b" })).toEqual({ name: { eq: "a", in: ["b"] } });
});

test("an entry that is moved across a change of the clocks keeps its time", () => {
  const moved = ["2024-03-30T08:00:00.000Z", "2024-03-30T01:30:00.000Z"].map((time) =>
    shifted(at, time, 1, "Europe/Berlin"),
  );
  expect(moved).toEqual(["2024-03-31T07:00:00.000Z", "2024-03-31T01:30:00.000Z"]);
});
