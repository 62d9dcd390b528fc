import { chmodSync, copyFileSync, existsSync, realpathSync, statSync } from "node:fs";
import { join } from "node:path";
import { DatabaseSync } from "node:sqlite";
import { CommandError } from "../errors.ts";
import { loadDump } from "./dump.ts";
import { dumpLoader } from "./dumps/loader.ts";
import { archiveRefusal } from "./dumps/recognize.ts";
import { readStart } from "./file-start.ts";
import type { Findings, Loader } from "./loader.ts";
import { spreadsheetLoader } from "./spreadsheets/loader.ts";

const SQLITE_HEADER = "SQLite format 3\0";

/** The first that recognizes a file loads it. Any other file is taken for a dump of SQLite. */
const LOADERS: Loader[] = [spreadsheetLoader, dumpLoader];

export interface Source extends Findings, Disposable {
  db: DatabaseSync;
}

/** As forgiving as the program that wrote the file may have been. */
function open(path: string): DatabaseSync {
  return new DatabaseSync(path, {
    enableForeignKeyConstraints: false,
    enableDoubleQuotedStringLiterals: true,
    defensive: false,
  });
}

/** Opens a private SQLite copy of a file, in `folder`. Even reading a database can write beside it. */
export async function openSource(path: string, folder: string): Promise<Source> {
  if (!existsSync(path)) throw new CommandError("there is no such file");
  if (existsSync(join(path, "toc.dat"))) throw archiveRefusal(path, "directory");
  if (!statSync(path).isFile()) throw new CommandError("it is not a file");
  const copy = join(folder, "source.sqlite");
  const start = readStart(path);
  const findings: Findings = { notTaken: [], notes: [], choices: {} };
  if (start.toString("latin1").startsWith(SQLITE_HEADER)) {
    const original = realpathSync(path);
    for (const suffix of ["", "-wal", "-journal"].filter((ending) => existsSync(original + ending))) {
      copyFileSync(original + suffix, copy + suffix);
      chmodSync(copy + suffix, 0o600);
    }
  } else {
    using db = open(copy);
    const loader = LOADERS.find(({ recognizes }) => recognizes(path, start));
    if (loader) await loader.load(db, path, findings, folder);
    else loadDump(db, path);
  }
  const db = open(copy);
  singleQuoteStrings(db);
  return { ...findings, db, [Symbol.dispose]: () => db.close() };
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
