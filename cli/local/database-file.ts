import { randomBytes } from "node:crypto";
import { globSync } from "node:fs";
import { join } from "node:path";
import { DatabaseSync } from "node:sqlite";
import { CommandError } from "../errors.ts";
import { type LocalD1, runBatch, stateFolder } from "./d1.ts";

const BUSY_TIMEOUT_MS = 10_000;

/** The SQLite file behind a local D1. Its name is miniflare's secret, so it is found by a mark left in it. */
export async function findDatabaseFile({ db, root }: LocalD1): Promise<string> {
  const mark = `ledge_mark_${randomBytes(8).toString("hex")}`;
  const folder = stateFolder(root);
  await runBatch(db, [`CREATE VIEW ${mark} AS SELECT 1`]);
  try {
    for (const file of globSync("**/d1/**/*.sqlite", { cwd: folder })) {
      using candidate = new DatabaseSync(join(folder, file), { timeout: BUSY_TIMEOUT_MS });
      if (candidate.prepare("SELECT 1 FROM sqlite_schema WHERE name = ?").get(mark))
        return join(folder, file);
    }
  } finally {
    await runBatch(db, [`DROP VIEW ${mark}`]);
  }
  throw new CommandError(`the local database is not under ${folder}`);
}

/** Runs `write` as one transaction on a local D1's file, with foreign keys off. The dev server may be running. */
export function writeDatabaseFile<T>(path: string, write: (db: DatabaseSync) => T): T {
  // Closing rolls back whatever was not committed.
  using db = new DatabaseSync(path, { enableForeignKeyConstraints: false, timeout: BUSY_TIMEOUT_MS });
  db.exec("BEGIN IMMEDIATE");
  const result = write(db);
  db.exec("COMMIT");
  return result;
}
