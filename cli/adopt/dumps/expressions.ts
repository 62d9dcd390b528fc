import { Cursor } from "../../sql/cursor.ts";
import { quoteText } from "../../sql/names.ts";
import { withoutOuterParentheses } from "../../sql/text.ts";
import { isAny, splitAtCommas, type Token, tokenize } from "../../sql/tokens.ts";
import type { Catalog, DumpedType, Family } from "./catalog.ts";
import { printConstant } from "./defaults.ts";
import { readType } from "./read-type.ts";
import { fromText } from "./values.ts";

// Rewrites the expressions of checks, indexes and generated columns for SQLite. Only what means the same there is
// rewritten, so nothing from a dump reaches SQLite but names, constants and the operators and functions below.

export interface Operand {
  sql: string;
  type: DumpedType;
  /** The text of a string constant, which takes the type of what it is compared with. */
  constant?: string;
  /** The items of an ARRAY[…]. */
  items?: Operand[];
}

export interface Scope {
  catalog: Catalog;
  column: (name: string) => Operand | undefined;
}

const typeOf = (family: Family, scale?: number): DumpedType => ({ family, name: family, scale });
const [BOOLEAN, TEXT, INTEGER] = [typeOf("boolean"), typeOf("text"), typeOf("integer")];
/** For arithmetic on decimals of no declared scale. */
const FINEST_SCALE = 9;

const GROUPS: Partial<Record<Family, string>> = {
  integer: "number",
  decimal: "number",
  money: "number",
  float: "number",
  bits: "number",
  boolean: "number",
  text: "text",
  enum: "text",
  uuid: "text",
  date: "date",
  time: "time",
  dateTime: "dateTime",
  instant: "instant",
};
/** From the loosest to the tightest. Comparisons come between AND and ||. */
const LEVELS = [["OR"], ["AND"], [], ["||"], ["+", "-"], ["*"]];
const COMPARISONS = ["=", "<>", "!=", "<", "<=", ">", ">="];
/** Functions of one text, by their names in SQLite. */
const TEXT_FUNCTIONS: [RegExp, string, DumpedType][] = [
  [/^(lower|lcase)$/, "lower", TEXT],
  [/^(upper|ucase)$/, "upper", TEXT],
  [/^b?trim$/, "trim", TEXT],
  [/^char(acter)?_length$/, "length", INTEGER],
  [/^octet_length$/, "octet_length", INTEGER],
];

function need(condition: unknown): asserts condition {
  if (!condition) throw new Error("SQLite has no such expression");
}

function isIn(group: string, ...operands: Operand[]): boolean {
  return operands.every(({ type }) => GROUPS[type.family] === group);
}

export function scaleOf({ type }: Operand): number {
  return type.family === "decimal" || type.family === "money" ? (type.scale ?? FINEST_SCALE) : 0;
}

/** An operand in the form in which values of `type` are stored. */
function as(type: DumpedType, operand: Operand): Operand {
  const group = GROUPS[type.family];
  if (operand.sql === "NULL") return { ...operand, type };
  need(group);
  if (operand.constant === undefined) {
    need(isIn(group, operand));
    return operand;
  }
  const sql = printConstant(fromText(operand.constant, type, 0), group === "number");
  return { sql, type, constant: operand.constant };
}

function cast(operand: Operand, type: DumpedType): Operand {
  const { items } = operand;
  if (items) return { ...operand, items: items.map((item) => cast(item, type.element ?? type)) };
  // Such a cast rounds.
  need(operand.constant !== undefined || scaleOf(operand) <= scaleOf({ sql: "", type }));
  need(operand.type.family !== "float" || type.family === "float");
  return type.family === "text" && operand.type.family === "integer"
    ? { sql: `CAST(${operand.sql} AS TEXT)`, type }
    : as(type, operand);
}

function combine(left: Operand, operator: string, right: Operand): Operand {
  const sql = `(${left.sql} ${operator} ${right.sql})`;
  need(isIn(operator === "||" ? "text" : "number", left, right));
  if (operator === "||" || operator === "AND" || operator === "OR")
    return { sql, type: operator === "||" ? TEXT : BOOLEAN };
  if (left.type.family === "float" || right.type.family === "float") return { sql, type: typeOf("float") };
  const scale = operator === "*" ? scaleOf(left) + scaleOf(right) : Math.max(scaleOf(left), scaleOf(right));
  // Rounding takes away the noise of floating point, so that 0.1 + 0.2 equals 0.3 as it did on the server.
  return scale === 0
    ? { sql, type: INTEGER }
    : { sql: `round(${sql}, ${scale})`, type: typeOf("decimal", scale) };
}

function readCall(name: string, tokens: Token[], scope: Scope): Operand {
  const inside = isAny(tokens[0], "BOTH") && isAny(tokens[1], "FROM") ? tokens.slice(2) : tokens;
  const operands = splitAtCommas(inside).map((part) => readWhole(part, scope));
  const [first] = operands;
  const isMysql = scope.catalog.dialect === "MySQL";
  need(first);
  if (name === "coalesce" || name === "ifnull") {
    const scale = Math.max(...operands.map(scaleOf));
    const sql = `coalesce(${operands.map((operand) => as(first.type, operand).sql).join(", ")})`;
    return { sql, type: scale > 0 ? typeOf("decimal", scale) : first.type };
  }
  if (name === "concat" && isMysql)
    return operands.reduce((left, right) => combine(left, "||", cast(right, TEXT)));
  if (name === "num_nonnulls")
    return { sql: `(${operands.map(({ sql }) => `(${sql} IS NOT NULL)`).join(" + ")})`, type: INTEGER };
  need(operands.length === 1);
  if (name === "abs" && isIn("number", first)) return { sql: `abs(${first.sql})`, type: first.type };
  // MySQL's length counts bytes.
  const known = name === "length" ? (isMysql ? "octet_length" : "char_length") : name;
  const found = TEXT_FUNCTIONS.find(([names]) => names.test(known));
  need(found && isIn("text", first));
  return { sql: `${found[1]}(${first.sql})`, type: found[2] };
}

function readList(cursor: Cursor, scope: Scope): Operand[] {
  return splitAtCommas(cursor.group()).map((item) => readWhole(item, scope));
}

function readPrimary(cursor: Cursor, scope: Scope): Operand {
  if (cursor.sees("(")) return readWhole(cursor.group(), scope);
  if (cursor.accept("ARRAY")) return { sql: "", type: typeOf("array"), items: readList(cursor, scope) };
  if (cursor.accept("NULL")) return { sql: "NULL", type: TEXT };
  if (cursor.sees("TRUE", "FALSE")) return { sql: isAny(cursor.next(), "TRUE") ? "1" : "0", type: BOOLEAN };
  if (cursor.accept("-")) return combine({ sql: "0", type: INTEGER }, "-", readPrimary(cursor, scope));
  const { kind, value } = cursor.next();
  if (kind === "string") return { sql: quoteText(value), type: TEXT, constant: value };
  if (kind === "literal") {
    const [numeral, fraction] = /^\d+(?:\.(\d+))?$/.exec(value) ?? [];
    need(numeral);
    return { sql: numeral, type: fraction ? typeOf("decimal", fraction.length) : INTEGER };
  }
  const operand = cursor.sees("(")
    ? readCall(value.toLowerCase(), cursor.group(), scope)
    : scope.column(value);
  need(operand);
  return operand;
}

function readComparison(left: Operand, cursor: Cursor, scope: Scope, readRight: () => Operand): Operand {
  const test = (...words: string[]): Operand => ({ sql: `(${left.sql} ${words.join(" ")})`, type: BOOLEAN });
  const list = (items: Operand[]): string => `(${items.map((item) => as(left.type, item).sql).join(", ")})`;
  if (cursor.accept("IS")) {
    const is = cursor.accept("NOT") ? "IS NOT" : "IS";
    need(cursor.sees("NULL", "TRUE", "FALSE"));
    return test(is, cursor.next().text.toUpperCase());
  }
  const not = cursor.accept("NOT") ? "NOT " : "";
  if (cursor.accept("IN")) return test(`${not}IN`, list(readList(cursor, scope)));
  if (cursor.accept("BETWEEN")) {
    const low = as(left.type, readRight());
    need(cursor.accept("AND"));
    return test(`${not}BETWEEN`, low.sql, "AND", as(left.type, readRight()).sql);
  }
  need(!not);
  const isAnyOf = cursor.accept("=", "ANY");
  if (isAnyOf || cursor.accept("<>", "ALL")) {
    const { items } = readWhole(cursor.group(), scope);
    need(items);
    return test(isAnyOf ? "IN" : "NOT IN", list(items));
  }
  if (!cursor.sees(...COMPARISONS)) return left;
  const operator = cursor.next().text;
  // An enum's values are ordered as they were declared, and not as text.
  need(left.type.family !== "enum" || ["=", "<>", "!="].includes(operator));
  return test(operator, as(left.type, readRight()).sql);
}

function readCasts(cursor: Cursor, scope: Scope): Operand {
  let operand = readPrimary(cursor, scope);
  while (cursor.accept("::")) operand = cast(operand, readType(cursor, scope.catalog).column.type);
  return operand;
}

function readLevel(cursor: Cursor, level: number, scope: Scope): Operand {
  const operators = LEVELS[level];
  if (!operators) return readCasts(cursor, scope);
  const readNext = (): Operand => readLevel(cursor, level + 1, scope);
  if (operators.length === 0) {
    if (cursor.accept("NOT")) return { sql: `(NOT ${readLevel(cursor, level, scope).sql})`, type: BOOLEAN };
    return readComparison(readNext(), cursor, scope, readNext);
  }
  let operand = readNext();
  while (cursor.sees(...operators)) operand = combine(operand, cursor.next().text.toUpperCase(), readNext());
  return operand;
}

function readWhole(tokens: Token[], scope: Scope): Operand {
  const cursor = new Cursor(tokens);
  const operand = readLevel(cursor, 0, scope);
  need(cursor.done);
  return operand;
}

/** An expression as SQLite writes it, or undefined if SQLite would not read it as the server did. */
export function translate(tokens: Token[], scope: Scope): Operand | undefined {
  try {
    const operand = readWhole(tokens, scope);
    need(operand.sql);
    const bare = withoutOuterParentheses(tokenize(operand.sql));
    return { ...operand, sql: bare.map(({ gap, text }) => gap + text).join("") };
  } catch {
    // Also where it ends too early for this grammar, or has a constant that its type cannot hold.
    return undefined;
  }
}
