import { Cursor } from "../../sql/cursor.ts";
import { isAny, type Token } from "../../sql/tokens.ts";
import { type Catalog, type DumpedColumn, type DumpedTable, requireColumn } from "./catalog.ts";
import { constantDefault } from "./defaults.ts";
import { shorten, unescapePostgres } from "./lexer.ts";
import { namesIn, readName } from "./read-names.ts";
import type { Staging } from "./staging.ts";
import { fromText, fromToken, negated, type Reading, type Staged } from "./values.ts";

/** Where the rows of one COPY or INSERT go. */
export interface Target {
  table: DumpedTable;
  columns: DumpedColumn[];
  write: (row: Staged[]) => void;
}

/** Finds the targets of COPY and INSERT statements. */
export class Targets {
  /** The tables that have rows in the dump, but no definition. */
  readonly undefinedTables = new Set<string>();
  readonly #catalog: Catalog;
  readonly #staging: Staging;

  constructor(catalog: Catalog, staging: Staging) {
    this.#catalog = catalog;
    this.#staging = staging;
  }

  /** `head` is a table's name and perhaps a list of columns. */
  find(head: Token[], isCopy: boolean): Target | undefined {
    const cursor = new Cursor(head);
    const { key, name, schema } = readName(cursor, this.#catalog);
    const table = this.#catalog.tables.get(key);
    if (!table) {
      if (this.#catalog.dialect !== "MySQL" || schema !== "mysql") this.undefinedTables.add(name);
      return undefined;
    }
    const columns = cursor.sees("(")
      ? namesIn(cursor.group()).map((column) => requireColumn(table, column))
      : table.columns.filter(({ generated }) => !isCopy || !generated);
    const omitted = table.columns.filter((column) => !columns.includes(column));
    const defaults = omitted.map((column) => constantDefault(column, this.#catalog) ?? null);
    const write = this.#staging.writer(table, [...columns, ...omitted]);
    return { table, columns, write: omitted.length > 0 ? (row) => write([...row, ...defaults]) : write };
  }
}

function wrongCount({ table, columns }: Target): Error {
  return new Error(`a row of ${table.name} does not have its ${columns.length} values`);
}

/** Adds one line of a COPY. */
export function copyRow(line: string, target: Target, { decode, offset }: Reading): void {
  const fields = line.split("\t");
  if (fields.length !== target.columns.length) throw wrongCount(target);
  target.write(
    target.columns.map(({ type }, at) => {
      const field = fields[at] ?? "";
      if (field === "\\N") return null;
      return fromText(decode(field.includes("\\") ? unescapePostgres(field) : field), type, offset);
    }),
  );
}

function is(token: Token | undefined, symbol: string): boolean {
  return token?.kind === "symbol" && token.value === symbol;
}

function readValue(next: () => Token, column: DumpedColumn, reading: Reading, catalog: Catalog): Staged {
  let token = next();
  // MySQL names a string's character set before it, as in `_binary '…'`.
  if (token.kind === "word" && token.text.startsWith("_")) token = next();
  if (is(token, "-")) token = negated(next());
  const value = fromToken(token, column.type, reading);
  if (value !== undefined) return value;
  if (isAny(token, "DEFAULT")) return constantDefault(column, catalog) ?? null;
  throw new Error(`${column.name} is given \`${shorten(token.text)}\`, and only constants are read`);
}

/** Adds the rows that follow VALUES. */
export function insertRows(
  tokens: Iterator<Token, undefined>,
  target: Target,
  reading: Reading,
  catalog: Catalog,
): void {
  const next = (): Token => {
    const { value } = tokens.next();
    if (!value) throw wrongCount(target);
    return value;
  };
  const last = target.columns.length - 1;
  let after: Token | undefined;
  do {
    if (!is(next(), "(")) throw wrongCount(target);
    target.write(
      target.columns.map((column, at) => {
        const value = readValue(next, column, reading, catalog);
        if (!is(next(), at === last ? ")" : ",")) throw wrongCount(target);
        return value;
      }),
    );
    after = tokens.next().value;
  } while (is(after, ","));
  if (after && !isAny(after, "ON"))
    throw new Error(`\`${shorten(after.text)}\` follows the rows of ${target.table.name}`);
}
