import { quoteName, quoteText } from "../../sql/names.ts";
import type { Check } from "../../sql/schema.ts";
import type { Choice } from "../choose-column.ts";
import type { DumpedColumn, DumpedType } from "./catalog.ts";
import { dateTimeFormat, INSTANT_FORMAT } from "./times.ts";

/** The digits that a floating-point number keeps for certain. */
const EXACT_DIGITS = 15;
const JSON_PART = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.e+-]*/gi;

/** How a dumped column is kept in SQLite. */
export interface Storage {
  type: string;
  /** Given only where the type and the check do not say it. */
  choice?: Choice;
  /** Prints the check that its type implies, given its name. */
  check?: (name: string) => Check;
  /** A decimal that is stored as a number, or as the text of its digits. */
  decimal?: "number" | "exact";
}

/** Whether any text in the column passes a test. `pattern` is a GLOB that those texts match. */
export type SomeText = (test: (text: string) => boolean, pattern?: string) => boolean;

function digitsOf(numeral: string): { whole: number; fraction: number } {
  const [, whole = "", fraction = ""] = /^-?0*(\d*)(?:\.(\d*))?/.exec(numeral) ?? [];
  return { whole: whole.length, fraction: fraction.replace(/(?<!0)0+$/, "").length };
}

function significantDigits(numeral: string): string {
  return numeral.replace(/e.*|\D/gi, "").replace(/^0+|(?<!0)0+$/g, "");
}

/** Whether `JSON.parse` would round a number in the text. */
function hasLongNumber(json: string): boolean {
  if (!/[\d.]{16}|\de[+-]?\d{3}/i.test(json)) return false;
  return json.matchAll(JSON_PART).some(([part]) => {
    if (part.startsWith('"')) return false;
    const number = Number(part);
    return (
      Math.abs(number) > Number.MAX_SAFE_INTEGER ||
      significantDigits(part) !== significantDigits(String(number))
    );
  });
}

export function exactDecimal(scale: number | undefined, isKey: boolean): Storage {
  const note = `has numbers of more than ${EXACT_DIGITS} digits, so it stores them as text and the API sends strings`;
  // A key is looked up by its index, which holds the text.
  const options = isKey
    ? { kind: "text" as const }
    : { kind: "decimal" as const, format: "exact", scale: scale || undefined };
  return { type: "TEXT", decimal: "exact", choice: { builder: "text", options, note } };
}

function decimalStorage({ size, scale }: DumpedType, someText: SomeText, isKey: boolean): Storage {
  let widest = 0;
  const isLong = (text: string): boolean => {
    const { whole, fraction } = digitsOf(text);
    widest = Math.max(widest, whole);
    return whole + fraction > EXACT_DIGITS;
  };
  if ((size ?? Infinity) > EXACT_DIGITS && someText(isLong)) return exactDecimal(scale, isKey);
  // Lists pad to the scale, which would show rounding noise in a column such as Prisma's DECIMAL(65,30).
  const showsScale = size !== undefined && scale !== undefined && widest + scale <= EXACT_DIGITS;
  return { type: showsScale ? `NUMERIC(${size},${scale})` : "NUMERIC", decimal: "number" };
}

const LONG_NUMBERS: Choice = {
  builder: "text",
  options: { kind: "longText" },
  note: "has numbers that JavaScript would round, so its JSON is edited and sent as text",
};

/** Whether an input with one item to a line can hold this array. */
function isPlainList(json: string): boolean {
  const items: unknown[] = JSON.parse(json);
  return items.every(
    (item) => typeof item === "string" && item !== "" && item === item.trim() && !/[\r\n]/.test(item),
  );
}

function jsonStorage({ family, element, values }: DumpedType, someText: SomeText): Storage {
  const json: Choice = { builder: "text", config: { mode: "json" } };
  const members = values ?? element?.values;
  const list: Choice = {
    ...json,
    options: { kind: "stringList", help: members && `Any of: ${members.join(", ")}.` },
  };
  const check = members && ((name: string): Check => membersCheck(name, members));
  if (family === "set") return { type: "TEXT", choice: list, check };
  if (element && ["text", "enum", "uuid"].includes(element.family) && !someText((text) => !isPlainList(text)))
    return { type: "TEXT", choice: list, check };
  if (!someText(hasLongNumber)) return { type: "TEXT", choice: json };
  return {
    type: "TEXT",
    choice: LONG_NUMBERS,
    check: (name) => ({
      name: `${name}_is_json`,
      expression: `${quoteName(name)} IS NULL OR json_valid(${quoteName(name)})`,
    }),
  };
}

/** A check cannot query a list's items, so it strikes out the known ones and asks that nothing be left. */
function membersCheck(name: string, members: string[]): Check {
  const rest = members.reduce(
    (sql, member) => `replace(${sql}, ${quoteText(JSON.stringify(member))}, '')`,
    quoteName(name),
  );
  return { name: `${name}_has_listed_values`, expression: `trim(${rest}, '[], ') = ''` };
}

function textStorage({ size }: DumpedType, someText: SomeText): Storage {
  // Text that holds JSON would otherwise be taken for JSON, and rounded.
  const choice = someText(hasLongNumber, "[[{]*[]}]") ? LONG_NUMBERS : undefined;
  return { type: size ? `VARCHAR(${size})` : "TEXT", choice };
}

function integerStorage(
  { family, name, size, isUnsigned }: DumpedType,
  someText: SomeText,
  isKey: boolean,
): Storage {
  if (family === "bits" ? (size ?? 1) === 1 : name.startsWith("bool") || (name === "tinyint" && size === 1))
    return { type: "BOOLEAN" };
  // Only the integers that SQLite cannot hold were staged as text.
  if ((family === "bits" || isUnsigned) && someText(() => true)) return exactDecimal(undefined, isKey);
  const check =
    isUnsigned && !isKey
      ? (column: string): Check => ({
          name: `${column}_is_not_negative`,
          expression: `${quoteName(column)} >= 0`,
        })
      : undefined;
  return { type: /big|8/.test(name) ? "BIGINT" : "INT", check };
}

function enumStorage({ values = [] }: DumpedType, someText: SomeText): Storage {
  // MySQL, when it is not strict, stores "" for a value that the enum lacks.
  if (!values.includes("") && someText(() => true, "")) {
    const note = "has blank values, so its enum is in the model and not in the database";
    return { type: "TEXT", choice: { builder: "text", config: { enum: values }, note } };
  }
  return {
    type: "TEXT",
    check: (name) => ({ expression: `${quoteName(name)} IN (${values.map(quoteText).join(", ")})` }),
  };
}

function asText(options: Choice["options"]): Storage {
  return { type: "TEXT", choice: { builder: "text", options } };
}

/** Chooses how a column is stored, by its type and, where that allows more than SQLite's numbers hold, by its rows. */
export function chooseStorage({ type }: DumpedColumn, someText: SomeText, isKey: boolean): Storage {
  switch (type.family) {
    case "integer":
    case "bits":
      return integerStorage(type, someText, isKey);
    case "boolean":
      return { type: "BOOLEAN" };
    case "decimal":
      return decimalStorage(type, someText, isKey);
    case "money":
      return decimalStorage({ ...type, size: 19, scale: 2 }, someText, isKey);
    case "float":
      return { type: "REAL" };
    case "text":
      return textStorage(type, someText);
    case "uuid":
      return asText({ kind: "uuid" });
    case "date":
      return asText({ kind: "date" });
    case "time":
      return { type: "TIME" };
    case "dateTime":
      return asText({ kind: "dateTime", format: type.size ? dateTimeFormat(type.size) : undefined });
    case "instant":
      return asText({ kind: "instant", format: INSTANT_FORMAT });
    case "json":
    case "set":
    case "array":
      return jsonStorage(type, someText);
    case "bytea":
    case "blob":
      return { type: "BLOB" };
    case "enum":
      return enumStorage(type, someText);
    default:
      // A range such as [1,5] or a vector only looks like JSON.
      return someText(() => true, "[[{]*") ? asText({ kind: "text" }) : { type: "TEXT" };
  }
}
