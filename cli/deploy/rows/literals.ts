import { isUtf8 } from "node:buffer";
import { quoteText } from "../../sql/names.ts";

/** A stored value. Text is held as its bytes, since a string would not keep those that are not valid UTF-8. */
export type Value = null | bigint | number | { bytes: Buffer; isText: boolean };

/** The largest power of two that is an integer to SQLite. */
const MAX_SHIFT = 62;
/** What a statement splitter or a change of line endings could trip over, even between quotes. */
const FRAGILE = /[\p{Cc}\uFEFF;]|BEGIN TRANSACTION/u;

/** An integer times powers of two. That is exact, where SQLite's reading of a decimal can miss the last bit. */
function printReal(real: number): string {
  if (!Number.isFinite(real)) return real > 0 ? "9e999" : "-9e999";
  if (Object.is(real, -0)) return "-0.0";
  let [integer, shift] = [real, 0];
  for (; !Number.isInteger(integer); shift--) integer *= 2;
  for (; !Number.isSafeInteger(integer); shift++) integer /= 2;
  let sql = `CAST(${integer} AS REAL)`;
  for (let left = Math.abs(shift); left > 0; left -= MAX_SHIFT)
    sql += `${shift < 0 ? "/" : "*"}${1n << BigInt(Math.min(left, MAX_SHIFT))}`;
  return sql;
}

export function printBlob(bytes: Buffer): string {
  return `X'${bytes.toString("hex")}'`;
}

/** SQL that gives exactly this value, of exactly its type. */
export function printValue(value: Value): string {
  if (value === null) return "NULL";
  if (typeof value === "bigint") return String(value);
  if (typeof value === "number") return printReal(value);
  if (!value.isText) return printBlob(value.bytes);
  const text = value.bytes.toString();
  return isUtf8(value.bytes) && !FRAGILE.test(text)
    ? quoteText(text)
    : `CAST(${printBlob(value.bytes)} AS TEXT)`;
}
