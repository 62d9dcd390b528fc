import { integer, real, sqliteTable, text } from "drizzle-orm/sqlite-core";
import { expect, test } from "vitest";
import { introspectTable, v } from "#ledge/schema";
import { readTexts } from "../../../app/ledge/core/schema/form-values.ts";

const { fields } = introspectTable(
  sqliteTable("t", {
    amount: real(),
    count: integer(),
    day: v(text(), { kind: "date", format: "DD/MM/YYYY" }),
    at: integer({ mode: "timestamp" }),
    data: text({ mode: "json" }),
  }),
);
const read = (name, typed) =>
  readTexts(fields, { [name]: typed }, { mode: "create", shown: {}, zone: "America/Los_Angeles" });

test.each([
  ["amount", " 12.5 ", 12.5],
  ["amount", "12,5", 12.5],
  ["amount", "0,125", 0.125],
  ["amount", "1.234,56", 1234.56],
  ["amount", "1,234.56", 1234.56],
  ["amount", "−1\u00a0234,5", -1234.5],
  ["amount", "1'234'567", 1_234_567],
  ["count", "1,234,567", 1_234_567],
  ["count", "", null],
  ["day", " 2024-07-31 ", "31/07/2024"],
  ["day", "31.7.2024", "31/07/2024"],
  ["day", "7/31/2024", "31/07/2024"],
  ["day", "5/5/2024", "05/05/2024"],
  ["day", "July 31st, 2024", "31/07/2024"],
  ["day", "3 Apr 2024", "03/04/2024"],
  ["at", "2024-07-31", "2024-07-31T07:00:00.000Z"],
  ["at", "31 Jul 2024, 2:30 pm", "2024-07-31T21:30:00.000Z"],
  ["at", "2024-01-31T12:00+01:00", "2024-01-31T11:00:00.000Z"],
  ["at", "2024-11-03 09:30 UTC", "2024-11-03T09:30:00.000Z"],
])("%s takes %j as %j", (name, typed, value) => {
  expect(read(name, typed)).toEqual({ values: { [name]: value }, expect: {}, errors: {} });
});

test.each([
  ["amount", "1,234", "could be 1234 or 1.234"],
  ["amount", "1,23,4", "Enter a number"],
  ["amount", "12 apples", "Enter a number"],
  ["count", "1.000", "whole number"],
  ["day", "03/04/2024", "could be 3 April or 4 March"],
  ["day", "31/07/24", "such as 2024-07-31"],
  ["day", "2024-02-30", "no such date"],
  ["at", "2024-03-10 02:30", "skip this time"],
  ["at", "2024-11-03 01:30", "Write 2024-11-03 08:30 UTC or 2024-11-03 09:30 UTC"],
  ["data", "{a: 1}", "not valid JSON"],
])("%s does not guess at %j", (name, typed, message) => {
  expect(read(name, typed)).toEqual({
    values: {},
    expect: {},
    errors: { [name]: expect.stringContaining(message) },
  });
});
