import type { DatabaseSync } from "node:sqlite";
import { CommandError, messageOf } from "../cli/errors.ts";
import { findNamed, includesName, isKitName, notIn, quoteName } from "../sql/names.ts";
import { readSchema } from "../sql/read.ts";
import type { Schema } from "../sql/schema.ts";
import type { Wanted } from "./describe-models.ts";
import { historyAfterColumnRename, historyAfterTableRename } from "./renamed-history.ts";

export interface Rename {
  /** The values of `--rename` that ask for it, the fullest first. */
  spellings: string[];
  statement: string;
  /** The statements that carry the rename into the change log. */
  history: string[];
  summary: string;
}

/** Every pairing of a table or column that is gone with one that is new. */
export function possibleRenames(current: Schema, wanted: Wanted): Rename[] {
  const ownTables = current.tables.filter(({ name }) => !isKitName(name));
  const ofTables = notIn(ownTables, wanted.tables).flatMap(({ name: from }) =>
    notIn(wanted.tables, current.tables).map(({ name: to }) => ({
      spellings: [`${from}=${to}`],
      statement: `ALTER TABLE ${quoteName(from)} RENAME TO ${quoteName(to)}`,
      history: historyAfterTableRename(from, to),
      summary: `${from}: rename the table to ${to}`,
    })),
  );
  const ofColumns = ownTables.flatMap(({ name: table, columns }) => {
    const modelColumns = findNamed(wanted.tables, table)?.columns ?? [];
    return notIn(columns, modelColumns).flatMap(({ name: from }) =>
      notIn(modelColumns, columns).map(({ name: to }) => ({
        spellings: [`${table}.${from}=${to}`, `${table}.${from}=${table}.${to}`, `${from}=${to}`],
        statement: `ALTER TABLE ${quoteName(table)} RENAME COLUMN ${quoteName(from)} TO ${quoteName(to)}`,
        history: historyAfterColumnRename(table, from, to),
        summary: `${table}: rename the column ${from} to ${to}`,
      })),
    );
  });
  return [...ofTables, ...ofColumns];
}

/** Renames in the replayed database, where SQLite also rewrites the views, triggers and references. */
export function applyRenames(db: DatabaseSync, wanted: Wanted, requests: string[]): Rename[] {
  if (requests.length === 0) return [];
  const possible = possibleRenames(readSchema(db), wanted);
  const matching = (request: string): Rename[] =>
    possible.filter(({ spellings }) => includesName(spellings, request));
  // A table's rename may have to come before those of its columns, whatever the order of the flags.
  const request = requests.find((candidate) => matching(candidate).length === 1);
  const [rename] = request === undefined ? [] : matching(request);
  if (!rename) {
    const [first = ""] = requests;
    const problem = matching(first).length > 1 ? "fits several tables" : "fits nothing that is gone and new";
    throw new CommandError(
      [`--rename ${first} ${problem}. It takes SQL names.`, ...listRenames(possible)].join("\n"),
    );
  }
  try {
    db.exec(rename.statement);
  } catch (error) {
    throw new CommandError(`--rename ${request} failed: ${messageOf(error)}`);
  }
  return [
    rename,
    ...applyRenames(
      db,
      wanted,
      requests.filter((other) => other !== request),
    ),
  ];
}

/** The flags to choose from, ready to paste into a shell. */
export function listRenames(renames: Rename[]): string[] {
  return renames.map(
    ({ spellings: [value = ""] }) => `  --rename ${/^[\w.=]+$/.test(value) ? value : JSON.stringify(value)}`,
  );
}
