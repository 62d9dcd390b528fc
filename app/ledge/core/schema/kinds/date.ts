import { formatDay, readPattern, writePattern } from "../calendar.ts";
import { InvalidValue } from "../errors.ts";
import { operatorSets } from "../operators.ts";
import { readTypedDate } from "../typed-date.ts";
import type { FieldMeta, Value } from "../types.ts";
import { asText, breaksRule, defineKind } from "./kind.ts";

const ISO_DAY = "YYYY-MM-DD";

/** The wall time in a text column's value, if it is in the column's own format. */
export function storedWall(value: unknown, field: FieldMeta): Date | undefined {
  return typeof value === "string" ? readPattern(value, field.format ?? ISO_DAY) : undefined;
}

/** Writes a stored date with `write`. A value in some other format is shown as it is. */
export function showStored(write: (wall: Date) => string): (value: Value, field: FieldMeta) => string {
  return (value, field) => {
    const wall = storedWall(value, field);
    return wall ? write(wall) : asText(value);
  };
}

export function checkPeriod(time: Date | undefined, field: FieldMeta): void {
  if (!time) return;
  const iso = time.toISOString();
  // Compared only as far as the limit is written, so a day as the limit includes all of that day.
  const [min, max] = [asText(field.min), asText(field.max)];
  if (min && iso.slice(0, min.length) < min) throw breaksRule(field, `Choose ${min} or later.`);
  if (max && iso.slice(0, max.length) > max) throw breaksRule(field, `Choose ${max} or earlier.`);
}

/** What days and times share. A filter on either takes a whole day. */
export const timeTraits = {
  input: "dateInput",
  unclipped: true,
  operators: operatorSets.date,
  operatorWords: { gt: "is after", gte: "is on or after", lt: "is before", lte: "is on or before" },
  filterAs: "date",
} as const;

/** A day on the calendar, stored as text. No time zone ever touches it. */
export const date = defineKind({
  ...timeTraits,
  name: "date",
  cellType: "date",
  parse(input, field) {
    const wall = storedWall(input, field) ?? readTypedDate(input, "2024-07-31").wall;
    if (!wall.toISOString().endsWith("T00:00:00.000Z"))
      throw new InvalidValue("Enter a date without a time.");
    return writePattern(wall, field.format ?? ISO_DAY);
  },
  check: (value, field) => checkPeriod(storedWall(value, field), field),
  toInput: showStored((wall) => writePattern(wall, ISO_DAY)),
  // People do not know the column's own order of day and month, so it must not decide for them.
  fromInput: (typed) => readTypedDate(typed, "2024-07-31").wall.toISOString(),
  format: showStored(formatDay),
  jsonSchema: ({ format }) =>
    format === ISO_DAY ? { type: "string", format: "date" } : { type: "string", description: format },
});
