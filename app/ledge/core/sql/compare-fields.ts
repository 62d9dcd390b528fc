import { patternTokens } from "../schema/calendar.ts";
import { isExactDecimal } from "../schema/exact-decimal.ts";
import { kindOf } from "../schema/kinds/index.ts";
import { isTextInstant } from "../schema/microseconds.ts";
import type { FieldMeta } from "../schema/types.ts";
import { comparable } from "./compare.ts";

const SYMBOLS = { eq: "=", neq: "<>", gt: ">", gte: ">=", lt: "<", lte: "<=" };

export type FieldOperator = keyof typeof SYMBOLS;

export function isFieldOperator(name: string): name is FieldOperator {
  return Object.hasOwn(SYMBOLS, name);
}

function isTime({ kind }: FieldMeta): boolean {
  return kind === "date" || kind === "dateTime" || kind === "instant";
}

/** Numbers compare with numbers, dates and times with each other, and anything else with what is stored the same way. */
export function areComparable(a: FieldMeta, b: FieldMeta): boolean {
  if (isTime(a) || isTime(b)) return isTime(a) && isTime(b);
  return kindOf(a).numberType && kindOf(b).numberType ? true : a.affinity === b.affinity;
}

/** A date or a time as digits from the year down, and how many they are. An instant is read in UTC. */
function timeDigits(field: FieldMeta, value: string): { sql: string; length: number } {
  if (field.kind === "instant" && !isTextInstant(field)) {
    const seconds = field.format === "milliseconds" ? `${value} / 1000.0` : value;
    return { sql: `replace(strftime('%Y%m%d%H%M%f', ${seconds}, 'unixepoch'), '.', '')`, length: 17 };
  }
  const tokens = patternTokens(field.format ?? "");
  const parts = tokens.map(({ token, at }) => `substr(${value}, ${at + 1}, ${token.length})`);
  return { sql: parts.join(" || "), length: tokens.map(({ token }) => token).join("").length };
}

/** Compares two fields, given the SQL of their values. Times are compared as far as the less exact one goes. */
export function compareFields(
  left: [FieldMeta, string],
  operator: FieldOperator,
  right: [FieldMeta, string],
): string {
  // An exact decimal's sort key compares only with another's.
  const isMixed = isExactDecimal(left[0]) !== isExactDecimal(right[0]);
  const side = (field: FieldMeta, value: string): string =>
    isMixed && isExactDecimal(field) ? `cast(${value} as real)` : comparable(field, value);
  if (!isTime(left[0])) return `${side(...left)} ${SYMBOLS[operator]} ${side(...right)}`;
  const [a, b] = [timeDigits(...left), timeDigits(...right)];
  const length = Math.min(a.length, b.length);
  return `substr(${a.sql}, 1, ${length}) ${SYMBOLS[operator]} substr(${b.sql}, 1, ${length})`;
}
