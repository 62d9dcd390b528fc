import { existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, parse } from "node:path";
import { CommandError, messageOf } from "../errors.ts";
import { withLocalD1, withScratchD1 } from "../local/d1.ts";
import { findDatabaseFile, writeDatabaseFile } from "../local/database-file.ts";
import { migrateLocal, recordApplied } from "../local/migrate.ts";
import { nextMigration, readMigrations, writeMigration } from "../planner/files.ts";
import { loadSchema, OWNER_MODELS } from "../planner/load-models.ts";
import { freeName } from "../sql/names.ts";
import { printIndex, printScript, printTable } from "../sql/print.ts";
import { readSchema } from "../sql/read.ts";
import type { Schema } from "../sql/schema.ts";
import { refuseClashes } from "./clashes.ts";
import { findFramework, type Framework } from "./conventions/frameworks.ts";
import { applyConventions } from "./conventions/index.ts";
import { missingPairIndexes } from "./conventions/join-tables.ts";
import { copyRows } from "./copy-rows.ts";
import { type Draft, draftModels } from "./draft.ts";
import { kebabCase } from "./identifiers.ts";
import { addListIndexes } from "./large-tables.ts";
import { ADOPTION_MARK } from "./mark.ts";
import { printModelFiles } from "./model-files.ts";
import { rehearse } from "./rehearse.ts";
import { type Rename, renameInSource } from "./rename.ts";
import { findRowFaults } from "./row-faults.ts";
import { openSource, type Source } from "./source.ts";

export interface Adoption {
  /** Under app/models. */
  folder: string;
  migration: string;
  schema: Schema;
  drafts: Draft[];
  rowCounts: Map<string, number>;
  notes: string[];
  notTaken: string[];
  framework?: Framework;
  /** The tables and columns that were taken to follow each convention. */
  conventions: Map<string, string[]>;
  renamed: Rename[];
}

/** Adds a SQLite file or SQL dump to the app in `root`: its models, a migration and its rows, or nothing. */
export async function adopt(root: string, path: string, renames: Rename[] = []): Promise<Adoption> {
  const adoption = await takeSource(root, path, renames);
  const migration = readMigrations(root).find(({ name }) => name === adoption.migration);
  if (migration && adoption.drafts.some(({ options }) => options.listIndexes))
    await addListIndexes(root, adoption.folder, migration);
  return adoption;
}

async function takeSource(root: string, path: string, renames: Rename[]): Promise<Adoption> {
  const scratch = mkdtempSync(join(tmpdir(), "ledge-adopt-"));
  try {
    using source = await openSource(path, scratch);
    const renamed = renameInSource(source, renames);
    source.notes.push(...renamed.map(({ from, to }) => `${from} is called ${to} here`));
    return { ...(await adoptSource(root, source, parse(path.replace(/\.gz$/i, "")).name)), renamed };
  } catch (error) {
    // SQLite's errors and the file system's have a code; one without is a fault of this program.
    if (!(error instanceof CommandError) && !(error instanceof Error && "code" in error)) throw error;
    throw new CommandError(`Cannot adopt ${path}: ${messageOf(error)}.\nNothing was changed.`);
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

async function adoptSource(root: string, source: Source, name: string): Promise<Omit<Adoption, "renamed">> {
  const found = readSchema(source.db);
  const migrations = readMigrations(root);
  refuseClashes(found, migrations, await loadSchema(root, [OWNER_MODELS]));
  const { schema, notTaken: refused } = await withScratchD1((db) => rehearse(db, found));
  const notTaken = [...source.notTaken, ...refused];
  if (schema.tables.length === 0)
    throw new CommandError(["it has no tables to take", ...notTaken].join("\n  "));
  const added = missingPairIndexes(source.db, schema);
  schema.indexes.push(...added);

  const models = join(root, "app", "models");
  const folder = freeName(kebabCase(name, "adopted"), existsSync(models) ? readdirSync(models) : [], "-");
  const beforeRows = schema.tables.map(printTable);
  const afterRows = [
    ...schema.indexes.map(printIndex),
    ...[...schema.views, ...schema.triggers].map(({ sql }) => sql),
  ];
  const script = printScript([ADOPTION_MARK, ...beforeRows, ...afterRows]);
  const migration = nextMigration(migrations, `adopt ${folder}`, script);
  const drafts = draftModels(migration, source);
  const framework = findFramework(found);
  const conventions = applyConventions({ db: source.db, drafts, triggers: schema.triggers, framework });
  if (added.length > 0)
    conventions.set(
      "Join tables that were given a unique index on their pair",
      added.map(({ table }) => table),
    );
  const files = await printModelFiles(root, drafts);

  const databaseFile = await withLocalD1(root, async (local) => {
    await migrateLocal(local);
    return findDatabaseFile(local);
  });
  const written: string[] = [];
  try {
    // D1's own interface cannot carry 64-bit integers, and would need every row in one request to be atomic.
    return writeDatabaseFile(databaseFile, (db) => {
      db.exec(printScript(beforeRows));
      const rowCounts = copyRows(source.db, db, schema.tables);
      db.exec(printScript([...afterRows, recordApplied(migration)]));
      const notes = [...source.notes, ...schema.tables.flatMap((table) => findRowFaults(db, table))];
      written.push(writeMigration(root, migration), join(models, folder));
      mkdirSync(join(models, folder), { recursive: true });
      for (const [file, code] of files) writeFileSync(join(models, folder, file), code);
      return {
        folder,
        migration: migration.name,
        schema,
        drafts,
        rowCounts,
        notes,
        notTaken,
        framework,
        conventions,
      };
    });
  } catch (error) {
    for (const path of written) rmSync(path, { recursive: true, force: true });
    throw error;
  }
}
