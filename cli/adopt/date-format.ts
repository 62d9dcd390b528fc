import { readPattern } from "../../app/ledge/core/schema/calendar.ts";

const TIME = String.raw`(?:([T ])\d\d:\d\d(:\d\d)?(?:([.,])(\d+))?( ?(?:Z|UTC|[+-]\d\d(?::?\d\d)?))?)?`;
const DATE_TIME = new RegExp(String.raw`^(\d{4}[-/.]\d\d[-/.]\d\d|\d\d[-/.]\d\d[-/.]\d{4})${TIME}$`);
const GIVE_UP_AFTER = 200;

export type DateFinding =
  | { format: string; others: number }
  /** Both orders of day and month fit, or each fits rows that the other does not. */
  | { ambiguous: string };

/** The patterns in which a text is a real date. */
function formatsOf(text: string): string[] {
  const match = DATE_TIME.exec(text);
  if (!match) return [];
  const [, day = "", separator, seconds, point = "", fraction = "", zone = ""] = match;
  const time = separator
    ? `${separator}HH:mm${seconds ? ":ss" : ""}${point}${"S".repeat(fraction.length)}${zone}`
    : "";
  const orders = /^\d{4}/.test(day) ? ["YYYY$1MM$2DD"] : ["DD$1MM$2YYYY", "MM$1DD$2YYYY"];
  return orders
    .map((order) => day.replace(/\d+(\D)\d+(\D)\d+/, order) + time)
    .filter((format) => readPattern(text, format));
}

/** The format that most of a column's texts are dates in, if most are dates. */
export function findDateFormat(texts: Iterable<string>): DateFinding | undefined {
  const counts = new Map<string, number>();
  const certainOrders = new Set<string>();
  let [total, dates, example] = [0, 0, ""];
  for (const text of texts) {
    const formats = formatsOf(text);
    for (const format of formats) counts.set(format, (counts.get(format) ?? 0) + 1);
    if (formats.length === 1) certainOrders.add(formats[0]?.charAt(0) ?? "");
    if (formats.length > 0) [dates, example] = [dates + 1, example || text];
    if (++total >= GIVE_UP_AFTER && dates === 0) return undefined;
  }
  const [best] = [...counts].toSorted((a, b) => b[1] - a[1]);
  if (!best || dates * 2 <= total) return undefined;
  const [format] = best;
  // Times that differ only in their fraction of a second are shown alike.
  const whole = (one: string): string => one.replace(/\.S+/, "");
  const count = [...counts].reduce(
    (sum, [one, rows]) => (whole(one) === whole(format) ? sum + rows : sum),
    0,
  );
  const [own, opposite] = format.startsWith("D") ? ["D", "M"] : ["M", "D"];
  const isCertain = format.startsWith("Y") || (certainOrders.has(own) && !certainOrders.has(opposite));
  return isCertain ? { format, others: total - count } : { ambiguous: example };
}
