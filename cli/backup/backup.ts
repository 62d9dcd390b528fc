import { existsSync, mkdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { DatabaseSync } from "node:sqlite";
import { formatSize } from "../../app/ledge/core/schema/file-size.ts";
import { listOf } from "../../app/ledge/core/schema/counts.ts";
import { CommandError, messageOf } from "../errors.ts";
import { liveSnapshot, storedSnapshot } from "./sources.ts";
import type { Storage } from "./storage.ts";
import { downloadFiles, sizeAt } from "./stored-files.ts";
import { writeDatabase } from "./write-database.ts";

export const DATABASE_FILE = "data.sqlite";
const NAMED_FILES = 10;

export function someOf(names: string[]): string {
  return listOf([
    ...names.slice(0, NAMED_FILES),
    ...(names.length > NAMED_FILES ? [`${names.length - NAMED_FILES} more`] : []),
  ]);
}

export function requireNoBackupIn(folder: string): void {
  if (existsSync(join(folder, DATABASE_FILE)))
    throw new CommandError(
      `${folder} holds a backup already. Name another folder, or move its ${DATABASE_FILE} away to keep only the files, which are then not fetched again.`,
    );
}

/** Writes the database and its files to a folder. `data.sqlite` appears last, so a folder that has it is whole. */
export async function backUp(
  { db, bucket }: Storage,
  folder: string,
  { stored }: { stored?: string } = {},
): Promise<void> {
  const [path, partial] = [join(folder, DATABASE_FILE), join(folder, `${DATABASE_FILE}.partial`)];
  let missing: string[];
  try {
    const snapshot = await (stored ? storedSnapshot(bucket, stored) : liveSnapshot(db));
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    writeFileSync(partial, "", { mode: 0o600 });
    await writeDatabase(partial, snapshot);
    using copy = new DatabaseSync(partial, { readOnly: true });
    missing = await downloadFiles(copy, bucket, folder);
  } catch (error) {
    if (existsSync(partial)) rmSync(partial);
    throw error instanceof CommandError
      ? error
      : new CommandError(`No backup was written: ${messageOf(error)}`);
  }
  renameSync(partial, path);
  console.log(`Wrote ${path} (${formatSize(sizeAt(path) ?? 0)}), with the stored files beside it.`);
  if (missing.length > 0)
    throw new CommandError(`The bucket lacks the contents of ${someOf(missing)}. All else is in the backup.`);
}
