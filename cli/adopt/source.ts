import {
  chmodSync,
  closeSync,
  copyFileSync,
  existsSync,
  openSync,
  readSync,
  realpathSync,
  statSync,
} from "node:fs";
import { join } from "node:path";
import { DatabaseSync } from "node:sqlite";
import { CommandError } from "../errors.ts";
import { loadDump } from "./dump.ts";

const SQLITE_HEADER = "SQLite format 3\0";

/** As forgiving as the program that wrote the file may have been. */
function open(path: string): DatabaseSync {
  return new DatabaseSync(path, {
    enableForeignKeyConstraints: false,
    enableDoubleQuotedStringLiterals: true,
    defensive: false,
  });
}

function isSqliteFile(path: string): boolean {
  const header = Buffer.alloc(SQLITE_HEADER.length);
  const file = openSync(path, "r");
  readSync(file, header);
  closeSync(file);
  return header.toString("latin1") === SQLITE_HEADER;
}

/** Opens a private copy, in `folder`, of a SQLite file or SQL dump. Even reading can write beside a file. */
export function openSource(path: string, folder: string): DatabaseSync {
  if (!existsSync(path)) throw new CommandError("there is no such file");
  if (!statSync(path).isFile()) throw new CommandError("it is not a file");
  const copy = join(folder, "source.sqlite");
  if (isSqliteFile(path)) {
    const original = realpathSync(path);
    for (const suffix of ["", "-wal", "-journal"].filter((ending) => existsSync(original + ending))) {
      copyFileSync(original + suffix, copy + suffix);
      chmodSync(copy + suffix, 0o600);
    }
  } else {
    using db = open(copy);
    // A dump declares its virtual tables by writing to sqlite_schema.
    db.exec("PRAGMA writable_schema = on");
    loadDump(db, path);
  }
  const db = open(copy);
  singleQuoteStrings(db);
  return db;
}

/** Old schemas write strings as "text". SQLite respells them all whenever it renames a column. */
function singleQuoteStrings(db: DatabaseSync): void {
  db.exec("CREATE TABLE ledge_adopt_quotes (a)");
  db.exec(`
    PRAGMA writable_schema = on;
    ALTER TABLE ledge_adopt_quotes RENAME a TO b;
    PRAGMA writable_schema = off;
    DROP TABLE ledge_adopt_quotes`);
}
