import { DatabaseSync } from "node:sqlite";
import { findNamed, includesName, notIn, quoteName, quoteText } from "../sql/names.ts";
import { readSchema } from "../sql/read.ts";
import { type Column, keyColumns, type Table } from "../sql/schema.ts";

/** What a migration did to one table's rows, or with `column` to that column's values. */
export interface Loss {
  table: string;
  /** The table's name after the migration, which may have renamed it. */
  nameAfter?: string;
  column?: string;
  fate: "deleted" | "dropped" | "overwritten" | "misfilled";
  count: number;
  outOf: number;
  /** Whether the migration had itself written to that table or column. */
  wasWritten?: boolean;
}

/** A column that the migration made, where values may have been moved to. */
interface Home {
  table: Table;
  column: Column;
}

/** The database after a migration, in which a table's earlier rows can be read too. */
export class Comparison {
  private readonly db: DatabaseSync;
  /** Where those rows are, as SQL for a FROM clause. */
  readonly earlier: (table: Table) => string;

  constructor(db: DatabaseSync, earlier: (table: Table) => string) {
    this.db = db;
    this.earlier = earlier;
  }

  count(from: string): number {
    return Number(this.db.prepare(`SELECT count(*) AS n FROM ${from}`).get()?.n);
  }

  /** How many of a column's values are in none of the homes, by the home that has most of them. */
  homeless(table: Table, { name }: Column, homes: Home[]): number {
    const present = `${this.earlier(table)} WHERE ${quoteName(name)} IS NOT NULL`;
    const missing = homes.map((home) => {
      const held = `SELECT coalesce(CAST(${quoteName(home.column.name)} AS TEXT), '') FROM main.${quoteName(home.table.name)}`;
      return this.count(`${present} AND CAST(${quoteName(name)} AS TEXT) NOT IN (${held})`);
    });
    return Math.min(this.count(present), ...missing);
  }
}

function storedIn(table: Table): Column[] {
  return table.columns.filter(({ generated }) => !generated);
}

export function homesIn(table: Table, columns = table.columns): Home[] {
  return columns.map((column) => ({ table, column }));
}

/** The new table that holds most of the columns of one that is gone, as after a rename. */
function findSuccessor(both: Comparison, table: Table, newTables: Table[]): Table | undefined {
  const filled = storedIn(table).filter((column) => both.homeless(table, column, []) > 0);
  const scored = newTables.map((candidate) => ({
    candidate,
    held: filled.filter(
      (column) => both.homeless(table, column, homesIn(candidate)) < both.homeless(table, column, []),
    ).length,
  }));
  return scored.filter(({ held }) => held > 0).toSorted((a, b) => b.held - a.held)[0]?.candidate;
}

/** 7, 7.0 and '7' are one value. '007' is another. */
function differs(name: string): string {
  const [was, now] = [`was.${quoteName(name)}`, `now.${quoteName(name)}`];
  return `${was} IS NOT NULL AND +${was} IS NOT +${now} COLLATE BINARY AND CAST(${was} AS TEXT) IS NOT CAST(${now} AS TEXT) COLLATE BINARY`;
}

/** `homesOf` gives the places to which the values of a column, kept or not, may have been moved. */
export function lossesOf(
  both: Comparison,
  table: Table,
  successor: Table | undefined,
  homesOf: (isKept: boolean) => Home[],
): Loss[] {
  const outOf = both.count(both.earlier(table));
  if (!successor) return [{ table: table.name, fate: "dropped", count: outOf, outOf }];
  const key = keyColumns(table);
  const isKeyed = key.length > 0 && key.every((name) => findNamed(successor.columns, name));
  const sameKey = key.map((name) => `now.${quoteName(name)} IS was.${quoteName(name)}`).join(" AND ");
  const pairs = `${both.earlier(table)} was JOIN main.${quoteName(successor.name)} now ON ${sameKey}`;
  const deleted = outOf - both.count(isKeyed ? pairs : `main.${quoteName(successor.name)}`);
  const ofRows: Loss = { table: table.name, fate: "deleted", count: deleted, outOf };
  if (deleted >= outOf) return [ofRows];

  const ofValues = storedIn(table).map((column): Loss => {
    const kept = findNamed(successor.columns, column.name);
    const homes = homesOf(kept !== undefined);
    const loss = { table: table.name, nameAfter: successor.name, column: column.name, outOf };
    if (kept && isKeyed) {
      const changed = both.count(`${pairs} WHERE ${differs(column.name)}`);
      const count = changed > 0 ? Math.min(changed, both.homeless(table, column, homes)) : 0;
      return { ...loss, fate: "overwritten", count };
    }
    const missing = both.homeless(table, column, kept ? [...homesIn(successor, [kept]), ...homes] : homes);
    // The values of deleted rows are counted with those.
    return { ...loss, fate: kept ? "overwritten" : "dropped", count: missing - Math.max(0, deleted) };
  });
  return [ofRows, ...ofValues];
}

/** SQLite reads "name" as text where there is no such column, so a careless copy fills a new column with its name. */
function misfilledIn(both: Comparison, table: Table, successor: Table): Loss[] {
  const name = `main.${quoteName(successor.name)}`;
  return notIn(storedIn(successor), table.columns)
    .filter((column) => !includesName([column.default ?? ""], quoteText(column.name)))
    .map((column) => ({
      table: successor.name,
      column: column.name,
      fate: "misfilled" as const,
      count: both.count(`${name} WHERE ${quoteName(column.name)} = ${quoteText(column.name)}`),
      outOf: both.count(name),
    }))
    .filter(({ count, outOf }) => count === outOf);
}

/** One loss for each table and column: the largest that was found. */
export function mergeLosses(losses: Loss[]): Loss[] {
  const alike = Map.groupBy(losses, ({ table, column, fate }) => JSON.stringify([table, column, fate]));
  return [...alike.values()].map((group) => group.reduce((a, b) => (b.count > a.count ? b : a)));
}

/** Compares two database files. Rows and values that were renamed or moved to a new place are not lost. */
export function findLosses(beforePath: string, afterPath: string): Loss[] {
  using old = new DatabaseSync(beforePath);
  using db = new DatabaseSync(afterPath, { timeout: 10_000 });
  const [before, after] = [readSchema(old).tables, readSchema(db).tables];
  db.prepare("ATTACH ? AS old").run(beforePath);
  const both = new Comparison(db, ({ name }) => `old.${quoteName(name)}`);
  const newTables = notIn(after, before);
  const successors = new Map(
    before.map((table) => [table, findNamed(after, table.name) ?? findSuccessor(both, table, newTables)]),
  );
  const elsewhere = newTables
    .filter((table) => ![...successors.values()].includes(table))
    .flatMap((table) => homesIn(table));
  return [...successors]
    .flatMap(([table, successor]) => [
      ...lossesOf(both, table, successor, () => [
        ...(successor ? homesIn(successor, notIn(successor.columns, table.columns)) : []),
        ...elsewhere,
      ]),
      ...(successor ? misfilledIn(both, table, successor) : []),
    ])
    .filter(({ count }) => count > 0);
}
