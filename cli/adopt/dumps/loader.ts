import type { DatabaseSync } from "node:sqlite";
import { CommandError } from "../../errors.ts";
import { loadDump } from "../dump.ts";
import { readStart } from "../file-start.ts";
import type { Findings, Loader } from "../loader.ts";
import { Catalog, type Dialect } from "./catalog.ts";
import { readLines } from "./lines.ts";
import { DumpReader } from "./read-dump.ts";
import { dialectOf, refusalOf } from "./recognize.ts";
import { Staging } from "./staging.ts";
import { gunzip, isGzip, toUtf8, utf16Of } from "./unpack.ts";
import { writeTables } from "./write-tables.ts";

function textOf(start: Buffer): string {
  const encoding = utf16Of(start);
  return encoding
    ? new TextDecoder(encoding).decode(start)
    : start.toString("latin1").replace(/^\xEF\xBB\xBF/, "");
}

function loadServerDump(
  db: DatabaseSync,
  path: string,
  dialect: Dialect,
  findings: Findings,
  scratch: string,
): void {
  const [catalog, staging] = [new Catalog(dialect), new Staging(db, scratch)];
  const reader = new DumpReader(catalog, staging);
  db.exec("BEGIN");
  reader.read(readLines(path));
  Object.assign(findings.choices, writeTables(db, catalog, staging));
  db.exec("COMMIT");
  const hasInstants = catalog.tables
    .values()
    .some(({ columns }) => columns.some(({ type }) => type.family === "instant"));
  if (dialect === "MySQL" && hasInstants && !reader.hasZone)
    catalog.notes.add("The dump names no time zone, so its TIMESTAMP columns were read as UTC");
  findings.notTaken.push(...catalog.notTaken);
  findings.notes.push(...catalog.notes);
}

/** Dumps of PostgreSQL, MySQL and MariaDB, and any dump that is gzipped. */
export const dumpLoader: Loader = {
  recognizes: (path, start) =>
    isGzip(start) || Boolean(refusalOf(path, textOf(start)) ?? dialectOf(textOf(start))),
  async load(db, path, findings, scratch) {
    const plain = isGzip(readStart(path)) ? await gunzip(path, scratch) : path;
    const start = readStart(plain);
    const text = textOf(start);
    const refusal = refusalOf(path, text);
    if (plain !== path && (refusal || text.startsWith("SQLite format 3\0") || text.startsWith("ustar", 257)))
      throw new CommandError("its gzip data is no plain SQL dump. Unpack it first");
    if (refusal) throw refusal;
    const [dialect, encoding] = [dialectOf(text), utf16Of(start)];
    if (!dialect) loadDump(db, plain);
    else
      loadServerDump(
        db,
        encoding ? await toUtf8(plain, encoding, scratch) : plain,
        dialect,
        findings,
        scratch,
      );
  },
};
