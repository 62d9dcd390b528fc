import { constants, type DatabaseSync } from "node:sqlite";
import { includesName } from "./names.ts";
import { isAny, tokenize } from "./tokens.ts";

/** What a statement can do to rows, its triggers and the actions of foreign keys included. */
export interface Effects {
  insertsInto: string[];
  /** The columns that the statement or a trigger sets. */
  assigns: { table: string; column: string }[];
  /** The tables that it drops or deletes from, and those that a foreign key's action changes. */
  endangers: string[];
}

/** Compiles a statement without running it. SQLite tells an authorizer of every table that it would touch. */
export function effectsOf(db: DatabaseSync, sql: string): Effects {
  const effects: Effects = { insertsInto: [], assigns: [], endangers: [] };
  const tokens = tokenize(sql);
  const words = tokens.map(({ value }) => value);
  const has = (keyword: string): boolean => tokens.some((token) => isAny(token, keyword));
  const isAssigned = (table: string, column: string): boolean =>
    has("SET") && includesName(words, table) && includesName(words, column);
  db.setAuthorizer((action, name, detail, _database, trigger) => {
    const [table, column] = [name ?? "", detail ?? ""];
    if (action === constants.SQLITE_INSERT || (action === constants.SQLITE_CREATE_TABLE && has("AS")))
      effects.insertsInto.push(table);
    if (action === constants.SQLITE_DELETE || action === constants.SQLITE_DROP_TABLE)
      effects.endangers.push(table);
    if (action === constants.SQLITE_UPDATE) {
      if (trigger !== null || isAssigned(table, column)) effects.assigns.push({ table, column });
      else effects.endangers.push(table);
    }
    return constants.SQLITE_OK;
  });
  try {
    db.prepare(sql);
  } finally {
    db.setAuthorizer(null);
  }
  return effects;
}

export interface Alteration {
  table: string;
  /** Absent when the table itself is renamed. */
  column?: string;
  /** Absent when the column is dropped. */
  newName?: string;
}

/** What an ALTER TABLE renames or drops. Undefined for any other statement. */
export function alterationOf(sql: string): Alteration | undefined {
  if (!/^ALTER\b/i.test(sql)) return undefined;
  const tokens = tokenize(sql).slice(2);
  const [name, verb, ...rest] = isAny(tokens[1], ".") ? tokens.slice(2) : tokens;
  if (!name || !isAny(verb, "RENAME", "DROP")) return undefined;
  if (isAny(rest[0], "TO")) return { table: name.value, newName: rest[1]?.value };
  const [column, , newName] = isAny(rest[0], "COLUMN") ? rest.slice(1) : rest;
  return { table: name.value, column: column?.value, newName: newName?.value };
}
