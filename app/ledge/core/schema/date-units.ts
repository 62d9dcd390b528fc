import { DAY, formatDay, MONTHS, toWall, wallTime } from "./calendar.ts";

// A period is named as the API names it: 2024-07-31, 2024-W31, 2024-07, 2024-Q3 or 2024. Days are times on a wall clock.

export const DATE_UNITS = ["day", "week", "month", "quarter", "year"] as const;

export type DateUnit = (typeof DATE_UNITS)[number];

const MONTHS_IN = { month: 1, quarter: 3, year: 12 };

export function isoDay(day: Date): string {
  return day.toISOString().slice(0, 10);
}

export function addDays(day: Date, days: number): Date {
  return new Date(day.getTime() + days * DAY);
}

/** The first day of the period that holds `day`, or of one that many periods later. A week starts on Monday. */
export function periodStart(day: Date, unit: DateUnit, later = 0): Date {
  const start = new Date(Math.floor(day.getTime() / DAY) * DAY);
  if (unit === "day") return addDays(start, later);
  if (unit === "week") return addDays(start, 7 * later - ((start.getUTCDay() + 6) % 7));
  const months = MONTHS_IN[unit];
  start.setUTCMonth((Math.floor(start.getUTCMonth() / months) + later) * months, 1);
  return start;
}

export function periodName(day: Date, unit: DateUnit): string {
  if (unit === "week") {
    // A week belongs to the year of its Thursday.
    const thursday = addDays(periodStart(day, "week"), 3);
    const week = Math.floor((thursday.getTime() - periodStart(thursday, "year").getTime()) / DAY / 7) + 1;
    return `${periodName(thursday, "year")}-W${String(week).padStart(2, "0")}`;
  }
  if (unit === "quarter") return `${periodName(day, "year")}-Q${Math.floor(day.getUTCMonth() / 3) + 1}`;
  return isoDay(day).slice(0, { day: 10, month: 7, year: 4 }[unit]);
}

/** The first day of the period that has this name. */
export function startOfNamed(name: string): Date {
  const [, year, letter, number] = /^(\d{4})-([WQ])(\d+)$/.exec(name) ?? [];
  if (!letter) return new Date(name);
  const unit = letter === "W" ? "week" : "quarter";
  // 4 January is always in the first week.
  return periodStart(new Date(`${year}-01-04`), unit, Number(number) - 1);
}

/** A period as people read it. */
export function periodLabel(start: Date, unit: DateUnit): string {
  const year = start.getUTCFullYear();
  if (unit === "month") return `${MONTHS[start.getUTCMonth()]?.slice(0, 3)} ${year}`;
  if (unit === "quarter") return `${periodName(start, unit).slice(-2)} ${year}`;
  return unit === "year" ? String(year) : `${unit === "week" ? "Week of " : ""}${formatDay(start)}`;
}

/** A term of `by`, such as "paidOn:month", in its parts. */
export function splitTerm(term: string): { name: string; unit?: DateUnit } {
  const unit = DATE_UNITS.find((one) => term.endsWith(`:${one}`));
  return { name: unit ? term.slice(0, -unit.length - 1) : term, unit };
}

/** The day that a URL names as 2024-07-31, or else today in `zone`. */
export function dayOrToday(text: string | null | undefined, zone: string): Date {
  const named = /^[1-8]\d{3}-\d\d-\d\d$/.test(text ?? "") ? wallTime(`${text}T00:00:00`) : undefined;
  return named ?? periodStart(toWall(new Date(), zone), "day");
}
