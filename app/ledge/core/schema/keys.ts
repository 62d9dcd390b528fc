import { fromHex, toHex, utf8 } from "./bytes.ts";
import type { Affinity, Stored } from "./types.ts";

// A key is its parts joined by "~". Letters, digits and "-" stand for themselves, "_2F" is a byte
// of UTF-8, and "_" with a lower-case letter marks NULL (n), empty text (e), a real (r) or a blob (b).

const INTEGER = /^-?\d+$/;

export function fitsInt64(integer: bigint): boolean {
  return BigInt.asIntN(64, integer) === integer;
}

/** A whole number in the narrowest type that holds it exactly. */
export function exactInteger(integer: bigint): number | bigint {
  return Number.isSafeInteger(Number(integer)) ? Number(integer) : integer;
}

function escapeAll(text: string): string {
  return toHex(utf8.encode(text)).replace(/../g, "_$&");
}

function escape(text: string): string {
  return text.replace(/[^A-Za-z0-9-]+/g, escapeAll);
}

function unescape(text: string): string {
  return text.replace(/(?:_[0-9A-F]{2})+/g, (run) => utf8.decode(fromHex(run.replaceAll("_", ""))));
}

function encodePart(value: Stored, affinity: Affinity | undefined): string {
  if (value === null) return "_n";
  if (value === "") return "_e";
  if (value instanceof Uint8Array) return `_b${toHex(value)}`;
  if (typeof value === "bigint" || Number.isSafeInteger(value)) return String(value);
  if (typeof value === "number") return `_r${escape(String(value))}`;
  const misleads = value === "new" || (affinity !== "text" && INTEGER.test(value));
  return misleads ? escapeAll(value.charAt(0)) + value.slice(1) : escape(value);
}

function decodePart(part: string, affinity: Affinity | undefined): Stored {
  if (part === "_n") return null;
  if (part === "_e") return "";
  if (part.startsWith("_b")) return fromHex(part.slice(2));
  if (part.startsWith("_r")) return Number(unescape(part.slice(2))) || 0;
  if (affinity === "text" || !INTEGER.test(part) || !fitsInt64(BigInt(part))) return unescape(part);
  return exactInteger(BigInt(part));
}

/** Writes stored values as one URL-safe string. A plain integer or UUID is itself. */
export function encodeKey(values: Stored[], affinities: Affinity[]): string {
  return values.map((value, index) => encodePart(value, affinities[index])).join("~");
}

/** The values that `encodeKey` wrote, or undefined for a string that it would never write. */
export function decodeKey(key: string, affinities: Affinity[]): Stored[] | undefined {
  const parts = key.split("~");
  if (parts.length !== affinities.length) return undefined;
  const values = parts.map((part, index) => decodePart(part, affinities[index]));
  return encodeKey(values, affinities) === key ? values : undefined;
}
