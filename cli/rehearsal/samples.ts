import type { DatabaseSync, SQLInputValue } from "node:sqlite";
import { affinityOf } from "../../app/ledge/core/schema/affinity.ts";
import { findNamed, fold, includesName, namesOf, quoteName, quoteNames, sameName } from "../sql/names.ts";
import { readSchema } from "../sql/read.ts";
import { type Column, keyColumns, type Schema, type Table } from "../sql/schema.ts";
import { tokenize } from "../sql/tokens.ts";
import { comparedValues } from "./compared-values.ts";

/** How awkward the sample rows are. Each is given up only if the migration refuses such rows outright. */
export interface Sampling {
  /** The names of columns that get no NULL. */
  neverNull: string[];
  /** Whether two rows agree in every column that may repeat. */
  twins: boolean;
  /** Whether there are NULLs, zeros, words and the values that the migration names. If not, all is digits. */
  varied: boolean;
}

/** What each sample row is for. Every table has the same rows, and a row refers to its like in the parent. */
const ROW = { twin: 1, nulls: 2, zeros: 3, firstCompared: 4 };
const MAX_COMPARED = 20;
/** Clear of the keys that a migration inserts itself. */
const FIRST_NUMBER = 1_000_000;

interface Place {
  table: Table;
  column: Column;
}

/** Columns that references tie together, and that must therefore hold the same values. */
function tieColumns(before: Schema, after: Schema): Map<Column, Place[]> {
  const places = before.tables.flatMap((table) => table.columns.map((column) => ({ table, column })));
  const ties = new Map(places.map((place) => [place.column, [place]]));
  const tieOf = (table: string, name = ""): Place[] | undefined => {
    const column = findNamed(findNamed(before.tables, table)?.columns ?? [], name);
    return column && ties.get(column);
  };
  for (const { name, foreignKeys } of [...before.tables, ...after.tables]) {
    for (const { columns, table, references } of foreignKeys) {
      for (const [index, column] of columns.entries()) {
        const [child, parent] = [tieOf(name, column), tieOf(table, references[index])];
        if (!child || !parent || child === parent) continue;
        parent.push(...child);
        for (const place of child) ties.set(place.column, parent);
      }
    }
  }
  return ties;
}

function isInUnique({ indexes }: Schema, { table, column }: Place): boolean {
  const indexed = indexes
    .filter((index) => index.unique && sameName(index.table, table.name))
    .flatMap(({ terms }) => tokenize(terms.join(" ")).map(({ value }) => value));
  const declared = table.uniques.flatMap(({ columns }) => namesOf(columns));
  return includesName([...keyColumns(table), ...declared, ...indexed], column.name);
}

/** A value that no other column or row has. Text is valid JSON, in case the migration reads it as such. */
function distinctValue(tied: Place[], number: number, varied: boolean): SQLInputValue {
  const types = tied.map(({ column }) => column.type);
  if (types.every((type) => /blob/i.test(type))) return Buffer.from(String(number));
  if (tied.length > 1 || !varied) return BigInt(number);
  const affinity = affinityOf(types[0] ?? "");
  if (affinity === "text") return `"Sample text ${number}"`;
  return affinity === "integer" ? BigInt(number) : number + 0.25;
}

/** What a change of type would spoil. */
function zeroFor({ table, column }: Place, after: Schema): SQLInputValue | undefined {
  const affinity = affinityOf(column.type);
  if (affinity !== "text") return affinity === "blob" ? undefined : 0n;
  const successor = findNamed(findNamed(after.tables, table.name)?.columns ?? [], column.name);
  return successor && !["text", "blob"].includes(affinityOf(successor.type)) ? "007" : undefined;
}

/** Runs `insert` with only those triggers that keep a virtual table in step. Others could refuse a sample. */
function withoutTriggers(db: DatabaseSync, { triggers, virtualTables }: Schema, insert: () => void): void {
  const paused = triggers.filter(
    ({ sql }) => !tokenize(sql).some(({ value }) => findNamed(virtualTables, value)),
  );
  for (const { name } of paused) db.exec(`DROP TRIGGER ${quoteName(name)}`);
  insert();
  for (const { sql } of paused) db.exec(sql);
}

/** Adds related rows to every table of `db`, for a migration `sql` that leads to the schema `after`. */
export function addSamples(db: DatabaseSync, sql: string, after: Schema, sampling: Sampling): void {
  const before = readSchema(db);
  const ties = tieColumns(before, after);
  const numbering = [...new Set(ties.values())];
  const compared = comparedValues(sql);
  const longest = Math.max(0, ...[...compared.values()].map(({ length }) => length));
  const rows = [...Array(ROW.firstCompared + Math.min(longest, MAX_COMPARED)).keys()];

  function valuesOf(place: Place): SQLInputValue[] {
    const { table, column } = place;
    const tied = ties.get(column) ?? [place];
    const first = FIRST_NUMBER + numbering.indexOf(tied) * 100;
    const values = rows.map((row) => distinctValue(tied, first + row, sampling.varied));
    if (!sampling.varied) return values;

    const isUnique = isInUnique(before, place);
    if (tied.length === 1 && !isUnique) {
      if (sampling.twins) values[ROW.twin] = values[0] ?? null;
      values[ROW.zeros] = zeroFor(place, after) ?? values[ROW.zeros] ?? null;
    }
    const mustHaveValue =
      column.notNull || includesName([...sampling.neverNull, ...keyColumns(table)], column.name);
    if (!mustHaveValue && !(isUnique && tied.length > 1)) values[ROW.nulls] = null;
    const isNumeric = tied.some((one) => affinityOf(one.column.type) === "integer");
    const named = [...new Set(tied.flatMap((one) => compared.get(fold(one.column.name)) ?? []))]
      .filter((value) => !isNumeric || Number.isSafeInteger(value))
      .map((value) => (Number.isSafeInteger(value) ? BigInt(value) : value));
    return values.map((value, row) =>
      row < ROW.firstCompared ? value : (named[row - ROW.firstCompared] ?? value),
    );
  }

  db.exec("PRAGMA foreign_keys = off; PRAGMA ignore_check_constraints = on");
  withoutTriggers(db, before, () => {
    for (const table of before.tables) {
      const columns = table.columns.filter(({ generated }) => !generated);
      const values = columns.map((column) => valuesOf({ table, column }));
      const insert = db.prepare(
        `INSERT OR IGNORE INTO ${quoteName(table.name)} (${quoteNames(namesOf(columns))}) VALUES (${columns.map(() => "?").join(", ")})`,
      );
      for (const row of rows) insert.run(...values.map((column) => column[row] ?? null));
    }
  });
}
