import type { SQLiteColumn } from "drizzle-orm/sqlite-core";
import { affinityOf } from "./affinity.ts";
import { wordsOf } from "./names.ts";
import type { Affinity, ValueKindName } from "./types.ts";

const KIND_BY_LAST_WORD: [RegExp, ValueKindName][] = [
  [/^(bio|biography|description|notes?|body|content|summary|details|comments?|remarks)$/, "longText"],
  [/^email$/, "email"],
  [/^(url|website|homepage)$/, "url"],
  [/^(phone|telephone|mobile|fax)$/, "phone"],
  [/^uuid$/, "uuid"],
];

/** SQLite's own rules for a declared type. */
export function affinityOfColumn(column: SQLiteColumn): Affinity {
  const type = column.getSQLType();
  // In a STRICT table, ANY converts nothing.
  return /^any$/i.test(type) ? "blob" : affinityOf(type);
}

function guessTextKind(name: string, sqlDefault: string | undefined): ValueKindName {
  if (/^\(*(current_timestamp|datetime\()/i.test(sqlDefault ?? "")) return "dateTime";
  if (/^\(*(current_date|date\()/i.test(sqlDefault ?? "")) return "date";
  const lastWord = wordsOf(name).at(-1) ?? "";
  return KIND_BY_LAST_WORD.find(([pattern]) => pattern.test(lastWord))?.[1] ?? "text";
}

function isStringList(value: unknown): boolean {
  return Array.isArray(value) && value.length > 0 && value.every((item) => typeof item === "string");
}

/** The kind that a column's type suggests, and for text its name and default. */
export function guessKind(name: string, column: SQLiteColumn, sqlDefault: string | undefined): ValueKindName {
  if (column.dataType === "boolean") return "boolean";
  if (column.dataType === "date") return "instant";
  if (column.dataType === "bigint") return "bigint";
  if (column.dataType === "json") return isStringList(column.default) ? "stringList" : "json";
  if (column.enumValues?.length) return "enum";
  const affinity = affinityOfColumn(column);
  if (affinity === "text") return guessTextKind(name, sqlDefault);
  if (affinity === "blob") return column.getSQLType().toLowerCase().includes("blob") ? "blob" : "text";
  return affinity === "integer" ? "integer" : "decimal";
}

/** How a column of this kind is stored, where there is more than one way. */
export function defaultFormat(kind: ValueKindName, column: SQLiteColumn): string | undefined {
  if (kind === "date") return "YYYY-MM-DD";
  if (kind === "dateTime") return "YYYY-MM-DD HH:mm:ss";
  if (kind === "instant") return Reflect.get(column, "mode") === "timestamp_ms" ? "milliseconds" : "seconds";
  return ["SQLiteBigInt", "SQLiteBlobJson"].includes(column.columnType) ? "blob" : undefined;
}
