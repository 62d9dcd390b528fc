import type { DatabaseSync } from "node:sqlite";
import { CommandError, messageOf } from "../errors.ts";
import { isKitName, quoteName, sameName } from "../sql/names.ts";
import { isAny, isName, tokenize } from "../sql/tokens.ts";
import type { Source } from "./source.ts";

export interface Rename {
  from: string;
  to: string;
}

/** Reads the values of `--rename`. */
export function readRenames(requests: string[]): Rename[] {
  return requests.map((request) => {
    const [, from, to] = /^([^=]+)=([^=]+)$/.exec(request) ?? [];
    if (!from || !to)
      throw new CommandError(
        `Write --rename ${request} as OLD=NEW, with the name of a table, view, index or trigger.`,
      );
    if (isKitName(to))
      throw new CommandError(`--rename ${request}: names that start with ledge_ are the kit's.`);
    return { from, to };
  });
}

/** The statement with `to` in place of the first `from` that follows one of these words. */
function replaceName(sql: string, after: string[], { from, to }: Rename): string {
  const tokens = tokenize(sql);
  const at = tokens.findIndex(
    (token, index) =>
      isAny(tokens[index - 1], ...after) &&
      (isName(token) || token.kind === "string") &&
      sameName(token.value, from),
  );
  return tokens
    .map((token, index) => (token.gap ? " " : "") + (index === at ? quoteName(to) : token.text))
    .join("");
}

function renameTable(db: DatabaseSync, { from, to }: Rename): void {
  // With this setting, a view that is already broken does not stop the rename.
  db.exec(
    `PRAGMA writable_schema = on; ALTER TABLE ${quoteName(from)} RENAME TO ${quoteName(to)}; PRAGMA writable_schema = off`,
  );
}

/** SQLite renames only tables, so one stands in for the view while all that mentions it is rewritten. */
function renameView(db: DatabaseSync, sql: string, rename: Rename): void {
  const [from, to] = [quoteName(rename.from), quoteName(rename.to)];
  const triggers = db
    .prepare("SELECT sql FROM sqlite_schema WHERE type = 'trigger' AND tbl_name = ? COLLATE NOCASE")
    .all(rename.from);
  db.exec(`CREATE TEMP TABLE ledge_shape AS SELECT * FROM ${from} LIMIT 0; DROP VIEW ${from};
    CREATE TABLE ${from} AS SELECT * FROM ledge_shape; DROP TABLE ledge_shape`);
  renameTable(db, rename);
  db.exec(`DROP TABLE ${to}; ${replaceName(sql, ["VIEW", "EXISTS"], rename)}`);
  for (const trigger of triggers) db.exec(replaceName(String(trigger.sql), ["ON"], rename));
}

/** Renames what the copy of the file has by these names, and returns the renames that applied. */
export function renameInSource({ db, choices }: Source, renames: Rename[]): Rename[] {
  return renames.filter((rename) => {
    const found = db
      .prepare("SELECT type, name, sql FROM sqlite_schema WHERE name = ? COLLATE NOCASE AND sql IS NOT NULL")
      .all(rename.from);
    for (const { type, name, sql } of found) {
      try {
        if (type === "table") renameTable(db, rename);
        else if (type === "view") renameView(db, String(sql), rename);
        else
          db.exec(
            `DROP ${String(type)} ${quoteName(rename.from)}; ${replaceName(String(sql), ["INDEX", "TRIGGER", "EXISTS"], rename)}`,
          );
      } catch (error) {
        throw new CommandError(`--rename ${rename.from}=${rename.to} fails: ${messageOf(error)}`);
      }
      const own = Object.hasOwn(choices, String(name)) ? choices[String(name)] : undefined;
      if (own) choices[rename.to] = own;
    }
    return found.length > 0;
  });
}
