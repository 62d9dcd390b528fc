import { basename, dirname } from "node:path";
import { CommandError } from "../../errors.ts";
import type { Dialect } from "./catalog.ts";

const SIGNS: [Dialect, RegExp][] = [
  [
    "PostgreSQL",
    /^(?:-- PostgreSQL database (?:cluster )?dump|-- Adminer .* PostgreSQL|\\restrict |SET (?:client_encoding|statement_timeout|standard_conforming_strings|search_path)\b|COPY .* FROM stdin;|(?:CREATE TABLE|INSERT INTO) "?public"?\.)/m,
  ],
  [
    "MySQL",
    /^(?:-- (?:MySQL|MariaDB|phpMyAdmin SQL) [Dd]ump|-- Adminer .* (?:MySQL|MariaDB)|\/\*M?!\d{5}|SET (?:NAMES|FOREIGN_KEY_CHECKS|SQL_MODE)\b|LOCK TABLES )|\) ENGINE ?= ?\w/m,
  ],
];
/** How SQLite's own dumps begin. Their rows may quote any of the signs. */
const SQLITE_SIGN = /^(?:PRAGMA |BEGIN TRANSACTION;)/m;

/** The first bytes of compressed files that are not read, and the command that unpacks each. */
const UNPACKERS: [string, string][] = [
  ["BZh", "bunzip2"],
  ["\xFD7zXZ", "unxz"],
  ["\x28\xB5\x2F\xFD", "unzstd"],
  ["\x04\x22\x4D\x18", "unlz4"],
];

/** The server whose dump begins with this text, by the first sign of one. */
export function dialectOf(start: string): Dialect | undefined {
  const [first] = [...SIGNS, [undefined, SQLITE_SIGN] as const]
    .map(([dialect, sign]) => ({ dialect, at: start.search(sign) }))
    .filter(({ at }) => at >= 0)
    .toSorted((a, b) => a.at - b.at);
  return first?.dialect;
}

export function archiveRefusal(path: string, format: string): CommandError {
  return new CommandError(
    `it is in pg_dump's ${format} format, and only plain SQL is read. Convert it, which needs no server, ` +
      `with \`pg_restore --file=dump.sql ${/^[\w./-]+$/.test(path) ? path : `"${path}"`}\`, and adopt dump.sql`,
  );
}

/** Says how to go on with a dump in an archive that is not read. `start` has one character for each byte. */
export function refusalOf(path: string, start: string): CommandError | undefined {
  if (start.startsWith("PGDMP")) {
    const isInFolder = basename(path) === "toc.dat";
    return isInFolder ? archiveRefusal(dirname(path), "directory") : archiveRefusal(path, "custom");
  }
  if (start.startsWith("toc.dat\0")) return archiveRefusal(path, "tar");
  const isZipped = start.startsWith("PK\x03\x04") && /\.sql\.zip$/i.test(path);
  const unpacker = isZipped ? "unzip" : UNPACKERS.find(([magic]) => start.startsWith(magic))?.[1];
  if (!unpacker) return undefined;
  return new CommandError(`it is compressed, and only gzip is read. Unpack it with \`${unpacker}\` first`);
}
