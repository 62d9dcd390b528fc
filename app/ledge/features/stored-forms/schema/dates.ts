import { DAY, toWall, wallTime } from "../../../core/schema/calendar.ts";

const RELATIVE = /^today(?:([+-]\d{1,3})([dmy]))?$/;

export function isDay(text: unknown): text is string {
  return (
    typeof text === "string" && /^\d{4}-\d\d-\d\d$/.test(text) && wallTime(`${text}T00:00:00`) !== undefined
  );
}

export function isRelativeDay(text: string): boolean {
  return RELATIVE.test(text);
}

export function todayIn(zone: string): string {
  return toWall(new Date(), zone).toISOString().slice(0, 10);
}

/** A day some months on. Where that month is shorter, its last day. */
export function addMonths(day: string, months: number): string {
  const [date, last] = [new Date(day), new Date(day)];
  last.setUTCMonth(last.getUTCMonth() + months + 1, 0);
  last.setUTCDate(Math.min(date.getUTCDate(), last.getUTCDate()));
  return last.toISOString().slice(0, 10);
}

/** The day that `today`, `today-14d` or a plain date stands for. */
export function dayOf(text: unknown, today: string): string | undefined {
  if (isDay(text)) return text;
  const match = typeof text === "string" ? RELATIVE.exec(text) : null;
  if (!match) return undefined;
  const [, count = 0, unit = "d"] = match;
  if (unit === "d") return new Date(Date.parse(today) + Number(count) * DAY).toISOString().slice(0, 10);
  return addMonths(today, Number(count) * (unit === "y" ? 12 : 1));
}
