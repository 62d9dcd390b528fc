import type { DatabaseSync } from "node:sqlite";
import { searchIndexName } from "../../app/ledge/core/schema/search-index.ts";
import { CommandError } from "../errors.ts";
import { quoteName } from "../sql/names.ts";

/** An FTS5 table over some columns of a model's table. */
export interface SearchIndex {
  table: string;
  columns: string[];
}

const EVENTS = ["insert", "delete", "update"];

/** The index holds no text of its own, and triggers keep it in step. Its columns are numbered, since FTS5 reserves some names. */
function definitionOf({ table, columns }: SearchIndex): string[] {
  const name = searchIndexName(table);
  const own = columns.map((_, index) => `c${index}`).join(", ");
  const valuesOf = (row: string): string =>
    [`${row}._rowid_`, ...columns.map((column) => `${row}.${quoteName(column)}`)].join(", ");
  const add = `INSERT INTO ${quoteName(name)} (rowid, ${own}) VALUES (${valuesOf("new")});`;
  const remove = `INSERT INTO ${quoteName(name)} (${quoteName(name)}, rowid, ${own}) VALUES ('delete', ${valuesOf("old")});`;
  const trigger = (event: string, when: string, body: string): string =>
    `CREATE TRIGGER ${quoteName(`${name}_${event}`)} AFTER ${event.toUpperCase()} ON ${quoteName(table)}${when} BEGIN ${body} END`;
  return [
    `CREATE VIRTUAL TABLE ${quoteName(name)} USING fts5(${own}, content='', tokenize='trigram')`,
    trigger("insert", "", add),
    trigger("delete", "", remove),
    trigger("update", ` WHEN (${valuesOf("old")}) IS NOT (${valuesOf("new")})`, `${remove} ${add}`),
  ];
}

function storedDefinition(db: DatabaseSync, name: string): string[] {
  const find = db.prepare("SELECT sql FROM sqlite_schema WHERE name = ?");
  return [name, ...EVENTS.map((event) => `${name}_${event}`)].map((object) =>
    String(find.get(object)?.sql ?? ""),
  );
}

/** Removes the indexes that are unwanted or out of date. It comes first, since their triggers name columns that may go. */
export function dropStaleIndexes(
  db: DatabaseSync,
  wanted: SearchIndex[],
): { name: string; statements: string[] }[] {
  const existing = db
    .prepare("SELECT name FROM sqlite_schema WHERE name GLOB 'ledge_search_*' AND sql LIKE 'CREATE VIRTUAL%'")
    .all();
  const isCurrent = (name: string): boolean =>
    wanted.some(
      (index) =>
        searchIndexName(index.table) === name &&
        definitionOf(index).join() === storedDefinition(db, name).join(),
    );
  return existing
    .map((row) => String(row.name))
    .filter((name) => !isCurrent(name))
    .map((name) => {
      const statements = [
        ...EVENTS.map((event) => `DROP TRIGGER IF EXISTS ${quoteName(`${name}_${event}`)}`),
        `DROP TABLE ${quoteName(name)}`,
      ];
      for (const statement of statements) db.exec(statement);
      return { name, statements };
    });
}

/** Creates and fills the indexes that `db`, with all other changes made, still lacks. */
export function createMissingIndexes(
  db: DatabaseSync,
  wanted: SearchIndex[],
): { name: string; statements: string[] }[] {
  return wanted
    .filter(({ table }) => !storedDefinition(db, searchIndexName(table))[0])
    .map((index) => {
      const { table, columns } = index;
      const name = searchIndexName(table);
      const hasRowid = db.prepare("SELECT wr FROM pragma_table_list WHERE name = ?").get(table)?.wr === 0;
      if (columns.length === 0 || !hasRowid)
        throw new CommandError(
          `${table}: a search index needs a text field, and a table that is not WITHOUT ROWID.`,
        );
      const own = columns.map((_, at) => `c${at}`).join(", ");
      const fill = `INSERT INTO ${quoteName(name)} (rowid, ${own}) SELECT _rowid_, ${columns.map(quoteName).join(", ")} FROM ${quoteName(table)}`;
      return { name, statements: [...definitionOf(index), fill] };
    });
}
