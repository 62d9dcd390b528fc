import { constants as bufferLimits, isUtf8 } from "node:buffer";
import { readFileSync, statSync } from "node:fs";
import { constants, type DatabaseSync } from "node:sqlite";
import { CommandError, messageOf } from "../errors.ts";
import { statementsOf } from "../sql/statements.ts";

const NO_DATABASE = "it is neither a SQLite database nor a SQL dump";
const TRANSACTION = /^(?:(BEGIN)|COMMIT|END|(ROLLBACK))\b/i;
// Settings for the database that the dump came from, and SQLite's own tables.
const IGNORED =
  /^(PRAGMA|VACUUM|ANALYZE|(CREATE TABLE( IF NOT EXISTS)?|INSERT INTO) ["'`[]?sqlite_stat|CREATE TABLE( IF NOT EXISTS)? ["'`[]?sqlite_sequence)/i;

function lineAt(text: string, position: number): number {
  return text.slice(0, position).split("\n").length;
}

function decode(bytes: Buffer): string {
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first && second === 0))
    return new TextDecoder("utf-16le").decode(bytes);
  if ((first === 0xfe && second === 0xff) || (first === 0 && second))
    return new TextDecoder("utf-16be").decode(bytes);
  return new TextDecoder().decode(bytes);
}

function readDump(path: string): string {
  if (statSync(path).size > bufferLimits.MAX_STRING_LENGTH) {
    throw new CommandError(
      "it is no SQLite file, and too large to read as a dump. Load it with `sqlite3 new.db < FILE`",
    );
  }
  const bytes = readFileSync(path);
  const text = decode(bytes);
  if (!/\bCREATE\s/i.test(text)) {
    throw new CommandError(/\bINSERT\s+INTO\b/i.test(text) ? "it has rows but no CREATE TABLE" : NO_DATABASE);
  }
  if (text.includes("\0"))
    throw new CommandError(`${NO_DATABASE}: line ${lineAt(text, text.indexOf("\0"))} has a NUL byte`);
  if (text.includes("\uFFFD") && !isUtf8(bytes)) {
    const line = lineAt(text, text.indexOf("\uFFFD"));
    throw new CommandError(
      `line ${line} is not UTF-8. Convert the file, as with \`iconv -f WINDOWS-1252 -t UTF-8\``,
    );
  }
  // SQLite ends a comment only at a line feed.
  return text.includes("\n") ? text : text.replaceAll("\r", "\n");
}

/** Runs a SQL dump in an empty database. */
export function loadDump(db: DatabaseSync, path: string): void {
  const script = readDump(path);
  // A dump declares its virtual tables by writing to sqlite_schema.
  db.exec("PRAGMA writable_schema = on");
  // Dumps write to sqlite_sequence, which exists only once some table has used AUTOINCREMENT.
  db.exec("CREATE TABLE counted (id INTEGER PRIMARY KEY AUTOINCREMENT); DROP TABLE counted; BEGIN");
  db.setAuthorizer((action) =>
    action === constants.SQLITE_ATTACH ? constants.SQLITE_DENY : constants.SQLITE_OK,
  );
  let isUnfinished = false;
  for (const { sql, start } of statementsOf(script)) {
    const transaction = TRANSACTION.exec(sql);
    if (transaction?.[2]) throw new CommandError(`line ${lineAt(script, start)} rolls the dump back`);
    if (transaction) isUnfinished = transaction[1] !== undefined;
    if (transaction || IGNORED.test(sql)) continue;
    try {
      db.exec(sql);
    } catch (error) {
      throw new CommandError(
        `SQLite refuses the statement at line ${lineAt(script, start)}: ${messageOf(error)}`,
      );
    }
  }
  if (isUnfinished) throw new CommandError("the dump ends before its COMMIT, so it is probably cut short");
  db.exec("COMMIT");
}
