import { patternTokens, readPattern, writePattern } from "../schema/calendar.ts";
import {
  decimalSortKey,
  fromDecimalSortKey,
  isExactDecimal,
  REVERSED_DIGITS,
} from "../schema/exact-decimal.ts";
import { kindOf } from "../schema/kinds/index.ts";
import { asText } from "../schema/kinds/kind.ts";
import type { Operator } from "../schema/operators.ts";
import type { FieldMeta, Stored, Value } from "../schema/types.ts";
import { toStored } from "../schema/convert-values.ts";
import { not, type SqlBuilder } from "./builder.ts";

const SYMBOLS = { eq: "=", gt: ">", gte: ">=", lt: "<", lte: "<=" };
/** Each letter nests one call, and D1 limits the depth of an expression. */
const MAX_FOLDED_LETTERS = 50;

/** The parts of a date such as DD/MM/YYYY in the order that sorts. Undefined if its text sorts already. */
function reorderedTokens(field: FieldMeta): ReturnType<typeof patternTokens> | undefined {
  if (field.kind !== "date" && field.kind !== "dateTime") return undefined;
  const tokens = patternTokens(field.format ?? "");
  return tokens.some(({ at }, index) => at < (tokens[index - 1]?.at ?? 0)) ? tokens : undefined;
}

/** `decimalSortKey` in SQL. */
function decimalSortKeySql(value: string): string {
  const wholeDigits = `(instr(ltrim(${value}, '-') || '.', '.') - 1)`;
  const digits = `rtrim(replace(ltrim(${value}, '-'), '.', ''), '0')`;
  const reversed = REVERSED_DIGITS.split("").reduce(
    (sql, letter, digit) => `replace(${sql}, '${digit}', '${letter}')`,
    digits,
  );
  const negative = `'0' || (9999 - ${wholeDigits}) || ${reversed} || '~'`;
  return `iif(substr(${value}, 1, 1) = '-', ${negative}, (10000 + ${wholeDigits}) || ${digits})`;
}

/** A field's value in a form that SQLite orders as people would. */
export function comparable(field: FieldMeta, value: string): string {
  if (isExactDecimal(field)) return decimalSortKeySql(value);
  if (field.kind === "bigint" && field.format === "blob") return `cast(cast(${value} as text) as integer)`;
  if (kindOf(field).numberType === "decimal" && field.affinity === "text") return `cast(${value} as real)`;
  const parts = reorderedTokens(field)?.map(
    ({ token, at }) => `substr(${value}, ${at + 1}, ${token.length})`,
  );
  return parts ? `(${parts.join(" || ")})` : value;
}

/** The reverse of `comparable`. */
export function fromComparable(field: FieldMeta, stored: Stored): Stored {
  if (isExactDecimal(field) && typeof stored === "string") return fromDecimalSortKey(stored, field.scale);
  const tokens = reorderedTokens(field);
  const wall =
    tokens && typeof stored === "string" && readPattern(stored, tokens.map(({ token }) => token).join(""));
  return wall ? writePattern(wall, field.format ?? "") : stored;
}

function comparableOperand(field: FieldMeta, value: Value): Stored {
  if (isExactDecimal(field)) return decimalSortKey(asText(value));
  if (field.kind === "bigint") return BigInt(asText(value));
  if (kindOf(field).numberType === "decimal") return Number(value);
  const tokens = reorderedTokens(field);
  const wall = tokens && readPattern(asText(value), field.format ?? "");
  return wall ? writePattern(wall, tokens.map(({ token }) => token).join("")) : toStored(field, value);
}

/** Lower case, letter by letter, so that no letter depends on its neighbours or turns into two. */
function foldCase(text: string): string {
  return text.replace(/\p{L}/gu, (letter) => {
    const lower = letter === "ς" ? "σ" : letter.toLowerCase();
    return lower.length === letter.length ? lower : letter;
  });
}

/** SQLite's lower() knows only ASCII, so the other letters that matter are replaced one at a time. */
function foldedSql(value: string, needle: string): string {
  const letters = [...new Set(needle.match(/[^\p{ASCII}]/gu))].slice(0, MAX_FOLDED_LETTERS);
  let folded = `lower(${value})`;
  for (const letter of letters) {
    for (const variant of [letter.toUpperCase(), ...(letter === "σ" ? ["ς"] : [])]) {
      if (variant === letter || foldCase(variant) !== letter) continue;
      folded = `replace(${folded}, char(${variant.codePointAt(0)}), char(${letter.codePointAt(0)}))`;
    }
  }
  return folded;
}

/** A literal match in any case. LIKE would give `%` a meaning, and D1 limits its pattern to 50 bytes. */
export function matchText(sql: SqlBuilder, value: string, operator: Operator, text: string): string {
  const needle = foldCase(text);
  const [folded, bound] = [foldedSql(value, needle), sql.bind(needle)];
  if (operator === "ends_with" && needle) return `substr(${folded}, -length(${bound})) = ${bound}`;
  return `instr(${folded}, ${bound}) ${operator === "starts_with" ? "= 1" : "> 0"}`;
}

/** One comparison of a filter or a rule, given the SQL for the field's value. */
export function compare(
  sql: SqlBuilder,
  field: FieldMeta,
  value: string,
  operator: Operator,
  operands: Value[],
): string {
  const [operand = null] = operands;
  switch (operator) {
    case "is_null":
      return `${value} is null`;
    case "is_not_null":
      return `${value} is not null`;
    case "neq":
      return not(compare(sql, field, value, "eq", operands));
    case "not_in":
      return not(compare(sql, field, value, "in", operands));
    case "in":
      return `${comparable(field, value)} in ${sql.bindList(operands.map((one) => comparableOperand(field, one)))}`;
    case "contains":
    case "starts_with":
    case "ends_with":
      return matchText(sql, value, operator, asText(operand));
    case "gte":
    case "lt": {
      const limit = comparableOperand(field, operand);
      // Django and Rails leave out a fraction of zero, and that shorter text must not come before the same time with one.
      const whole =
        field.kind === "dateTime" && typeof limit === "string" ? limit.replace(/(:\d\d)\.0+$/, "$1") : limit;
      return `${comparable(field, value)} ${SYMBOLS[operator]} ${sql.bind(whole)}`;
    }
    default:
      return `${comparable(field, value)} ${SYMBOLS[operator]} ${sql.bind(comparableOperand(field, operand))}`;
  }
}
