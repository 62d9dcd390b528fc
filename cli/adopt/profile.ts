import type { DatabaseSync } from "node:sqlite";
import { quoteName } from "../sql/names.ts";

/** What one column's rows hold. NULLs and empty texts count as nothing. */
export interface Profile {
  integers: number;
  reals: number;
  texts: number;
  blobs: number;
  emptyTexts: number;
  /** Of the numbers. */
  min: number;
  max: number;
  /** In bytes. */
  largest: number;
  /** In characters. */
  longestText: number;
  multiline: number;
  /** Texts that are a JSON object or array. */
  json: number;
  readTexts: () => Iterable<string>;
}

export function isEmpty({ integers, reals, texts, blobs }: Profile): boolean {
  return integers + reals + texts + blobs === 0;
}

/** `rows` is what follows FROM. */
export function profileColumn(db: DatabaseSync, rows: string, column: string): Profile {
  // coalesce() hides the column's collation, which this SQLite may lack.
  const values = `(SELECT coalesce(${quoteName(column)}, NULL) AS value FROM ${rows})`;
  const isText = "typeof(value) = 'text' AND value != ''";
  const isNumber = "typeof(value) IN ('integer', 'real')";
  const query = `SELECT
    total(typeof(value) = 'integer') AS integers,
    total(typeof(value) = 'real') AS reals,
    total(${isText}) AS texts,
    total(typeof(value) = 'blob') AS blobs,
    total(value = '') AS emptyTexts,
    min(value + 0.0) FILTER (WHERE ${isNumber}) AS min,
    max(value + 0.0) FILTER (WHERE ${isNumber}) AS max,
    max(octet_length(value)) AS largest,
    max(length(value)) FILTER (WHERE ${isText}) AS longestText,
    count(*) FILTER (WHERE ${isText} AND instr(value, char(10))) AS multiline,
    count(*) FILTER (WHERE ${isText} AND substr(value, 1, 1) IN ('{', '[') AND json_valid(value)) AS json
    FROM ${values}`;
  const row = db.prepare(query).get();
  const figure = (name: keyof Profile): number => Number(row?.[name] ?? 0);
  return {
    integers: figure("integers"),
    reals: figure("reals"),
    texts: figure("texts"),
    blobs: figure("blobs"),
    emptyTexts: figure("emptyTexts"),
    min: figure("min"),
    max: figure("max"),
    largest: figure("largest"),
    longestText: figure("longestText"),
    multiline: figure("multiline"),
    json: figure("json"),
    *readTexts() {
      for (const { value } of db.prepare(`SELECT value FROM ${values} WHERE ${isText}`).iterate())
        yield String(value);
    },
  };
}
