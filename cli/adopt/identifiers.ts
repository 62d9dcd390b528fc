import { singularize } from "../../app/ledge/core/schema/name-guesses.ts";
import { wordsOf } from "../../app/ledge/core/schema/names.ts";
import { freeName } from "../sql/names.ts";

const RESERVED_WORDS = `arguments await break case catch class const continue debugger default delete do else enum eval
  export extends false finally for function if implements import in instanceof interface let new null package private
  protected public return static super switch this throw true try typeof undefined var void while with yield`;
const IMPORTED = ["sql", "v", "t", "blob", "check", "index", "integer", "numeric", "real", "text", "unique"];
const NOT_FOR_EXPORTS = [
  ...RESERVED_WORDS.split(/\s+/),
  ...IMPORTED,
  "currentTime",
  "defineModel",
  "foreignKey",
  "primaryKey",
  "randomId",
  "sqliteTable",
  "sqliteView",
  "uniqueIndex",
];
// A Drizzle table has these itself.
const NOT_FOR_PROPERTIES = [...Object.getOwnPropertyNames(Object.prototype), "getSQL", "then"];

function words(name: string): string[] {
  return wordsOf(name.normalize("NFC").replace(/[^\p{ID_Continue}]+/gu, " "));
}

function camelCase(name: string, fallback: string): string {
  const parts = words(name);
  const usable = /^\p{ID_Start}/u.test(parts[0] ?? "") ? parts : [fallback, ...parts];
  return usable
    .map((word, index) => (index === 0 ? word : word.replace(/^./u, (first) => first.toUpperCase())))
    .join("");
}

/** A table's or column's name as lower-case words with spaces between them. */
export function spacedName({ name }: { name: string }): string {
  return wordsOf(name).join(" ");
}

/** As `singularize`, and also for the irregular plurals that Rails and Laravel give to tables. */
export function singularOf(plural: string): string {
  return singularize(plural.replace(/\b(p)eople$/i, "$1erson").replace(/\b(child)ren$/i, "$1"));
}

export function kebabCase(name: string, fallback: string): string {
  return words(name).join("-") || fallback;
}

/** Gives each SQL name its own name in code. */
export function distinctNames(names: string[], spell: (name: string) => string): Map<string, string> {
  const given = new Map<string, string>();
  for (const name of names) given.set(name, freeName(spell(name), [...given.values()]));
  return given;
}

export function propertyName(column: string): string {
  const name = camelCase(column, "column");
  return NOT_FOR_PROPERTIES.includes(name) ? `${name}Column` : name;
}

export function exportName(table: string): string {
  const name = camelCase(table, "table");
  return NOT_FOR_EXPORTS.includes(name) ? `${name}Table` : name;
}
