import { isUtf8 } from "node:buffer";
import type { Dialect } from "./catalog.ts";

/** Turns a string that has one character for each byte into text. Throws if the bytes are not in its encoding. */
export type Decode = (bytes: string) => string;

const NOT_ASCII = /[\x80-\xFF]/;

/** The servers' names for encodings in which no byte of a letter looks like a quote or a backslash. */
const ENCODINGS: Record<string, string> = {
  latin2: "iso-8859-2",
  latin5: "iso-8859-9",
  latin7: "iso-8859-13",
  latin9: "iso-8859-15",
  iso_8859_5: "iso-8859-5",
  iso_8859_7: "iso-8859-7",
  greek: "iso-8859-7",
  hebrew: "iso-8859-8",
  koi8r: "koi8-r",
  koi8u: "koi8-u",
  euc_jp: "euc-jp",
  ujis: "euc-jp",
};

export function decodeUtf8(bytes: string): string {
  if (!NOT_ASCII.test(bytes)) return bytes;
  const buffer = Buffer.from(bytes, "latin1");
  if (isUtf8(buffer)) return buffer.toString();
  throw new Error(
    "it has text that is not UTF-8. Dump it again with `--encoding=UTF8` (pg_dump) or " +
      "`--default-character-set=utf8mb4` (mysqldump)",
  );
}

/** The decoder for what `SET client_encoding` or `SET NAMES` names. */
export function decoderFor(charset: string, dialect: Dialect): Decode {
  const name = charset.toLowerCase();
  if (/^(utf-?8(mb[34])?|unicode|sql_ascii|ascii|binary)$/.test(name)) return decodeUtf8;
  if (name === "latin1" && dialect === "PostgreSQL") return (bytes) => bytes;
  // What MySQL calls latin1 is Windows-1252.
  const page = name === "latin1" ? "1252" : /^(?:win|cp)(125\d)$/.exec(name)?.[1];
  const encoding = page ? `windows-${page}` : ENCODINGS[name];
  if (typeof encoding !== "string") throw new Error(`the encoding ${charset} is not read. Dump it as UTF-8`);
  const decoder = new TextDecoder(encoding, { fatal: true });
  return (bytes) => (NOT_ASCII.test(bytes) ? decoder.decode(Buffer.from(bytes, "latin1")) : bytes);
}

/** mysqldump writes definitions in UTF-8, whichever encoding its rows have. */
export function decodeDefinition(bytes: string, decode: Decode): string {
  const buffer = Buffer.from(bytes, "latin1");
  if (isUtf8(buffer)) return buffer.toString();
  // A routine's body or a binary default may hold any bytes.
  return decode === decodeUtf8 ? buffer.toString() : decode(bytes);
}
