import { readDay } from "./cells/dates.ts";
import { readNumeral } from "./cells/numbers.ts";
import type { CsvType } from "./types.ts";

const SAMPLED_ROWS = 200;

/** The column kinds, and SQL's and Drizzle's names for types, that each type is like. */
const LIKE: Partial<Record<string, RegExp>> = {
  number: /^(number|integer|int|bigint|decimal|money|numeric|real|float|double|reference)$/i,
  boolean: /^bool(ean)?$/i,
  date: /^(date|datetime|instant|timestamp(_ms)?)$/i,
};

export function inferValueType(value: unknown): Exclude<CsvType, "unknown"> {
  if (typeof value === "number") return "number";
  if (typeof value === "boolean") return "boolean";
  if (value instanceof Date) return "date";
  if (value === null || value === undefined) return "null";
  if (typeof value !== "string") return "string";
  const text = value.trim();
  if (text === "") return "null";
  if (/^(true|false|yes|no)$/i.test(text)) return "boolean";
  if (readNumeral(text).length > 0) return "number";
  return readDay(text).length > 0 ? "date" : "string";
}

/** Each column's commonest type in the first 200 rows, or "unknown" if they hold no value. A row is a list, or an object by header. */
export function inferCsvTypes(
  rows: readonly (readonly unknown[] | Record<string, unknown>)[],
  headers: readonly string[],
): Record<string, CsvType> {
  const sample = rows.slice(0, SAMPLED_ROWS);
  return Object.fromEntries(
    headers.map((header, index) => {
      const types = sample.map((row) =>
        inferValueType(Reflect.get(row, Array.isArray(row) ? index : header)),
      );
      const tallies = [...Map.groupBy(types, (type) => type)].filter(([type]) => type !== "null");
      return [header, tallies.toSorted(([, a], [, b]) => b.length - a.length)[0]?.[0] ?? "unknown"];
    }),
  );
}

/** Strings and unknowns go anywhere, and the others only to their like. */
export function isTypeCompatible(csvType: CsvType, columnType: string): boolean {
  return LIKE[csvType]?.test(columnType) ?? true;
}
