import { fitsInt64 } from "../../../app/ledge/core/schema/keys.ts";
import type { Token } from "../../sql/tokens.ts";
import type { DumpedType } from "./catalog.ts";
import { shorten } from "./lexer.ts";
import { toDateTime, toInstant } from "./times.ts";

/** A value as SQLite will hold it, except that every decimal is still text. */
export type Staged = null | string | number | bigint | Uint8Array;

/** How the dump's strings are read at this point. */
export interface Reading {
  decode: (written: string) => string;
  toBytes: (written: string) => Buffer;
  /** The offset of MySQL's session from UTC, in milliseconds. */
  offset: number;
}

/** For definitions, which are decoded before they are read. */
export const DECODED: Reading = { decode: (text) => text, toBytes: (text) => Buffer.from(text), offset: 0 };

const NUMERAL = /^[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?$/i;
const JSON_NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:e[+-]?\d+)?$/i;
const NOT_FINITE = /^(?:NaN|-?Infinity)$/;
const ARRAY_PART = /"([^"\\]*(?:\\[^][^"\\]*)*)"|[{},]|[^{},"]+/g;

function invalid(text: string, { name }: DumpedType): Error {
  return new Error(`"${shorten(text)}" is no value of the type ${name}`);
}

/** One that SQLite cannot hold stays text. */
function toInteger(value: bigint): Staged {
  return fitsInt64(value) ? value : String(value);
}

function toDecimal(text: string, type: DumpedType): string {
  if (!NUMERAL.test(text) && !NOT_FINITE.test(text)) throw invalid(text, type);
  return text.replace(/^\+?(-?)0*(?=\d)/, "$1");
}

/** PostgreSQL writes money as the server's locale does, such as `-$1,234.50` or `1.234,50 €`. */
function toAmount(text: string, type: DumpedType): string {
  const numeral = /\d(?:.*\d)?/.exec(text)?.[0] ?? "";
  const [, whole = numeral, cents] = /^(.*)[.,](\d\d?)$/.exec(numeral) ?? [];
  if (cents === undefined && /[.,]/.test(numeral))
    throw new Error(
      `the amount "${shorten(text)}" could be whole or have three decimals. Change its column to numeric`,
    );
  const sign = /[-(]/.test(text) ? "-" : "";
  return toDecimal(`${sign}${whole.replace(/\D/g, "")}${cents ? `.${cents}` : ""}`, type);
}

function toBytea(text: string, type: DumpedType): Buffer {
  if (text.startsWith("\\x")) {
    const bytes = Buffer.from(text.slice(2), "hex");
    if (bytes.length * 2 + 2 !== text.length) throw invalid(text, type);
    return bytes;
  }
  const unescaped = Buffer.from(text)
    .toString("latin1")
    .replace(/\\(?:([0-7]{3})|\\)/g, (_, octal?: string) =>
      octal ? String.fromCharCode(parseInt(octal, 8)) : "\\",
    );
  return Buffer.from(unescaped, "latin1");
}

/** An item of an array, as JSON. */
export function toJsonItem(text: string, type: DumpedType): string {
  const value = fromText(text, type, 0);
  if (value instanceof Uint8Array) return JSON.stringify(Buffer.from(value).toString("base64"));
  if (type.family === "boolean") return String(Boolean(value));
  const isNumber =
    ["integer", "decimal", "money", "float"].includes(type.family) && JSON_NUMBER.test(String(value));
  return isNumber || type.family === "json" || type.family === "array"
    ? String(value)
    : JSON.stringify(value);
}

/** Rewrites `{1,NULL,"a b"}` as JSON, item by item, so that no number is rounded. */
function toJsonArray(text: string, type: DumpedType): string {
  const items = text.replace(/^(?:\[-?\d+:-?\d+\])+=/, "");
  const { element } = type;
  if (!element || !items.startsWith("{") || !items.endsWith("}")) throw invalid(text, type);
  // Boxes have commas of their own, and so semicolons between them.
  if (element.name === "box") return JSON.stringify(items.match(/[^{};]+/g) ?? []);
  return items.replace(ARRAY_PART, (part, quoted?: string) => {
    if (quoted !== undefined) return toJsonItem(quoted.replace(/\\([^])/g, "$1"), element);
    if (part === "{" || part === "}") return part === "{" ? "[" : "]";
    if (part === "," || part.trim() === "") return part.trim();
    return part === "NULL" ? "null" : toJsonItem(part.trim(), element);
  });
}

/** Converts a value from the text that the server wrote for it. */
export function fromText(text: string, type: DumpedType, offset: number): Staged {
  switch (type.family) {
    case "integer":
    case "bits":
      if (!/^[+-]?\d+$/.test(text)) throw invalid(text, type);
      return toInteger(BigInt(text));
    case "decimal":
      return toDecimal(text, type);
    case "money":
      return toAmount(text, type);
    case "float":
      return NOT_FINITE.test(text) ? text : Number(toDecimal(text, type));
    case "boolean":
      if (!/^(?:t|true|1|f|false|0)$/i.test(text)) throw invalid(text, type);
      return /^[t1]/i.test(text) ? 1n : 0n;
    case "dateTime":
      return toDateTime(text, type.size);
    case "instant":
      return toInstant(text, offset);
    case "bytea":
      return toBytea(text, type);
    case "blob":
      return Buffer.from(text);
    case "set":
      return JSON.stringify(text === "" ? [] : text.split(","));
    case "array":
      return toJsonArray(text, type);
    default:
      return text;
  }
}

function fromBytes(bytes: Buffer, type: DumpedType, reading: Reading): Staged {
  if (type.family === "blob") return bytes;
  if (type.family === "bits" || type.family === "integer")
    return toInteger(BigInt(`0x0${bytes.toString("hex")}`));
  return fromText(reading.decode(bytes.toString("latin1")), type, reading.offset);
}

/** Converts a constant in SQL. Undefined if the token is none. */
export function fromToken(
  { kind, text, value }: Token,
  type: DumpedType,
  reading: Reading,
): Staged | undefined {
  // In MySQL, double quotes make a string too.
  if (kind === "string" || (kind === "name" && text.startsWith('"'))) {
    if (type.family === "blob" || type.family === "bits")
      return fromBytes(reading.toBytes(value), type, reading);
    return fromText(reading.decode(value), type, reading.offset);
  }
  if (kind === "literal") {
    const [, base, digits = ""] = /^0?([xb])'?(\w*)/i.exec(text) ?? [];
    if (!base) return fromText(text, type, reading.offset);
    if (/x/i.test(base))
      return fromBytes(Buffer.from(digits.length % 2 ? `0${digits}` : digits, "hex"), type, reading);
    return fromText(type.family === "other" ? digits : String(BigInt(`0b0${digits}`)), type, reading.offset);
  }
  const word = kind === "word" ? text.toUpperCase() : "";
  if (word === "NULL") return null;
  return word === "TRUE" || word === "FALSE" ? fromText(word === "TRUE" ? "1" : "0", type, 0) : undefined;
}

/** A number with the minus that came before it. */
export function negated(number: Token): Token {
  return { ...number, text: `-${number.text}` };
}
