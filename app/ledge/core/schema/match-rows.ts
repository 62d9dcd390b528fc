import { readComparison, readOperand, wholeDay } from "./comparison.ts";
import { decimalSortKey, isExactDecimal } from "./exact-decimal.ts";
import { asText } from "./kinds/kind.ts";
import { comparisonsOf } from "./query.ts";
import type { ReadQuery } from "./table-query.ts";
import type { FieldMeta, Row, TableMeta, Value } from "./types.ts";
import { fieldNamed } from "./values.ts";

// What SQL makes of a `TableQuery`, for rows that are already in the browser.

/** SQLite orders text by code point, and JavaScript by UTF-16 unit, which puts emoji too early. */
function compareTexts(a: string, b: string): number {
  let at = 0;
  while (at < a.length && a[at] === b[at]) at++;
  return (a.codePointAt(at) ?? -1) - (b.codePointAt(at) ?? -1);
}

/** NULL comes first. */
function compareValues(field: FieldMeta, a: Value = null, b: Value = null): number {
  if (a === null || b === null) return Number(a !== null) - Number(b !== null);
  if (isExactDecimal(field)) return compareTexts(decimalSortKey(asText(a)), decimalSortKey(asText(b)));
  const isWhole = (value: Value): boolean => /^-?\d+$/.test(asText(value));
  const isBig = (field.affinity === "integer" || field.kind === "bigint") && isWhole(a) && isWhole(b);
  if (isBig) return Number(BigInt(asText(a)) - BigInt(asText(b)));
  return typeof a === "number" && typeof b === "number" ? a - b : compareTexts(asText(a), asText(b));
}

function meets(field: FieldMeta, value: Value, [name, given]: [string, unknown], zone: string): boolean {
  const { operator, operands } = readComparison(field, name, given, readOperand);
  if (value === null) return operator === "is_null" || operator === "neq" || operator === "not_in";
  const day = operands.length === 1 ? wholeDay(field, given, zone) : undefined;
  const orders = day
    ? [compareValues(field, value, day[0]) < 0 ? -1 : Number(compareValues(field, value, day[1]) >= 0)]
    : operands.map((operand) => compareValues(field, value, operand));
  const [order = 0] = orders;
  const outcomes: Record<string, boolean> = {
    eq: order === 0,
    neq: order !== 0,
    in: orders.includes(0),
    not_in: !orders.includes(0),
    gt: order > 0,
    gte: order >= 0,
    lt: order < 0,
    lte: order <= 0,
    is_not_null: true,
  };
  return outcomes[operator] ?? false;
}

export function matchesQuery(table: TableMeta, { filter, matchesNothing }: ReadQuery, row: Row): boolean {
  const zone = Intl.DateTimeFormat().resolvedOptions().timeZone;
  return (
    !matchesNothing &&
    Object.entries(filter).every(([name, condition]) => {
      const field = fieldNamed(table.fields, name);
      return field && comparisonsOf(condition).every((pair) => meets(field, row[name] ?? null, pair, zone));
    })
  );
}

export function sortRows(table: TableMeta, { sort }: ReadQuery, rows: Row[]): Row[] {
  const tiebreak = table.primaryKey.map((name) => (sort.at(-1)?.startsWith("-") ? `-${name}` : name));
  const terms = [...sort, ...tiebreak].flatMap((term) => {
    const field = fieldNamed(table.fields, term.replace(/^-/, ""));
    return field ? [{ field, sign: term.startsWith("-") ? -1 : 1 }] : [];
  });
  return rows.toSorted((a, b) => {
    const orders = terms.map(({ field, sign }) => sign * compareValues(field, a[field.name], b[field.name]));
    return orders.find((order) => order !== 0) ?? 0;
  });
}
