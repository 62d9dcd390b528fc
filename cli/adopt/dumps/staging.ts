import { join } from "node:path";
import type { DatabaseSync } from "node:sqlite";
import { type DumpedColumn, type DumpedTable, requireColumn } from "./catalog.ts";
import type { Staged } from "./values.ts";

/**
 * Holds the rows on disk until the whole dump is read. A dump declares its keys after its rows, and SQLite
 * cannot add them to a table. Some columns' types also depend on their values.
 */
export class Staging {
  readonly #db: DatabaseSync;
  readonly #tables = new Map<DumpedTable, { name: string; width: number }>();

  constructor(db: DatabaseSync, scratch: string) {
    this.#db = db;
    db.prepare("ATTACH ? AS staging").run(join(scratch, "staging.sqlite"));
    for (const schema of ["main", "staging"])
      db.exec(`PRAGMA ${schema}.journal_mode = off; PRAGMA ${schema}.synchronous = off`);
  }

  /** The table that holds the rows of a dumped one, as SQL. */
  tableOf(table: DumpedTable): string {
    let staged = this.#tables.get(table);
    if (!staged) {
      staged = { name: `staging.ledge_rows_${this.#tables.size}`, width: table.columns.length };
      this.#db.exec(`CREATE TABLE ${staged.name} (${table.columns.map((_, at) => `c${at}`).join()})`);
      this.#tables.set(table, staged);
    }
    while (staged.width < table.columns.length)
      this.#db.exec(`ALTER TABLE ${staged.name} ADD c${staged.width++}`);
    return staged.name;
  }

  columnOf(table: DumpedTable, column: DumpedColumn): string {
    return `c${table.columns.indexOf(column)}`;
  }

  /** Returns a function that adds one row, with a value for each of `columns`. */
  writer(table: DumpedTable, columns: DumpedColumn[]): (row: Staged[]) => void {
    const names = columns.map((column) => this.columnOf(table, column));
    const insert = this.#db.prepare(
      `INSERT INTO ${this.tableOf(table)} (${names.join()}) VALUES (${names.map(() => "?").join()})`,
    );
    return (row) => void insert.run(...row);
  }

  /** Adds a partition's rows to its table. Their columns may be in different orders. */
  merge(partition: DumpedTable, table: DumpedTable): void {
    const values = table.columns.map(({ name }) => this.columnOf(partition, requireColumn(partition, name)));
    this.#db.exec(
      `INSERT INTO ${this.tableOf(table)} SELECT ${values.join()} FROM ${this.tableOf(partition)}`,
    );
  }

  /** Whether any text in a column passes a test. `pattern` is a GLOB that spares reading the others. */
  someText(
    table: DumpedTable,
    column: DumpedColumn,
    test: (text: string) => boolean,
    pattern = "*",
  ): boolean {
    const name = this.columnOf(table, column);
    const query = `SELECT ${name} AS text FROM ${this.tableOf(table)} WHERE typeof(${name}) = 'text' AND ${name} GLOB ?`;
    for (const { text } of this.#db.prepare(query).iterate(pattern)) if (test(String(text))) return true;
    return false;
  }

  hasValues(table: DumpedTable, column: DumpedColumn): boolean {
    const query = `SELECT 1 FROM ${this.tableOf(table)} WHERE ${this.columnOf(table, column)} IS NOT NULL LIMIT 1`;
    return this.#db.prepare(query).get() !== undefined;
  }

  /** Whether every row has a value of its own in a column. */
  isDistinct(table: DumpedTable, column: DumpedColumn): boolean {
    const query = `SELECT count(DISTINCT ${this.columnOf(table, column)}) = count(*) AS isDistinct FROM ${this.tableOf(table)}`;
    return this.#db.prepare(query).get()?.isDistinct === 1;
  }
}
