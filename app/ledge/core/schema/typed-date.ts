import { MONTHS, wallTime } from "./calendar.ts";
import { InvalidValue } from "./errors.ts";

/** A date as someone wrote it. `offset` is in milliseconds, where they gave a zone. */
export interface TypedDate {
  wall: Date;
  hasTime: boolean;
  offset?: number;
  /** The digits of its fraction past the milliseconds, which a `Date` cannot hold. */
  microseconds: string;
}

type Day = [year: string, month: string, day: string];

const TIME =
  /(?:T|,? +(?:at +)?)(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,](\d{1,9}))?)? ?([ap]m)? ?(Z|UTC|GMT|[+-]\d\d(?::?\d\d)?)?$/i;

function monthNumber(name: string): string {
  return String(MONTHS.findIndex((month) => month.toLowerCase().startsWith(name.toLowerCase())) + 1);
}

function orderDayAndMonth(first: string, second: string, year: string): Day {
  if (Number(first) > 12 || Number(first) === Number(second)) return [year, second, first];
  if (Number(second) > 12) return [year, first, second];
  const [asDayFirst, asMonthFirst] = [MONTHS[Number(second) - 1], MONTHS[Number(first) - 1]];
  if (!asDayFirst || !asMonthFirst) return [year, first, second];
  throw new InvalidValue(
    `This could be ${Number(first)} ${asDayFirst} or ${Number(second)} ${asMonthFirst}. Write it as year-month-day.`,
  );
}

function readDay(text: string): Day | undefined {
  const [a, b, c, ...rest] = text.replace(/(\d)(st|nd|rd|th)\b/i, "$1").split(/[\s,./-]+/);
  if (!a || !b || !c || rest.length > 0) return undefined;
  const shape = [a, b, c].join(" ");
  if (/^\d{4} \d\d? \d\d?$/.test(shape)) return [a, b, c];
  if (/^\d\d? \d\d? \d{4}$/.test(shape)) return orderDayAndMonth(a, b, c);
  if (/^\d\d? [a-z]{3,} \d{4}$/i.test(shape)) return [c, monthNumber(b), a];
  if (/^[a-z]{3,} \d\d? \d{4}$/i.test(shape)) return [c, monthNumber(a), b];
  return undefined;
}

function readOffset(zone: string | undefined): number | undefined {
  if (zone === undefined) return undefined;
  if (/^(z|utc|gmt)$/i.test(zone)) return 0;
  const minutes = Number(zone.slice(1, 3)) * 60 + Number(zone.slice(3).replace(":", ""));
  return (zone.startsWith("-") ? -minutes : minutes) * 60_000;
}

function twoDigits(part: string | number): string {
  return String(part).padStart(2, "0");
}

/** Reads a date, with or without a time, as people type it. Throws where it could mean two days. */
export function readTypedDate(input: unknown, example: string): TypedDate {
  const text = typeof input === "string" && input.length < 80 ? input.trim().replace(/\s+/g, " ") : "";
  const time = TIME.exec(text);
  const day = readDay(time ? text.slice(0, time.index) : text);
  if (!day) throw new InvalidValue(`Enter a date such as ${example}.`);

  const [, hour = "0", minute = "0", second = "0", fraction = "", half, zone] = time ?? [];
  const hours = half && Number(hour) <= 12 ? (Number(hour) % 12) + (/p/i.test(half) ? 12 : 0) : hour;
  const clock = `${[hours, minute, second].map(twoDigits).join(":")}.${fraction.padEnd(3, "0").slice(0, 3)}`;
  const wall = wallTime(`${day.map(twoDigits).join("-")}T${clock}`);
  if (!wall) throw new InvalidValue(`There is no such ${time ? "date or time" : "date"}.`);
  return { wall, hasTime: time !== null, offset: readOffset(zone), microseconds: fraction.slice(3) };
}
