import { Cursor } from "./cursor.ts";
import { quoteName, quoteText } from "./names.ts";
import { type Column, type ForeignKey, type Index, type Key, NO_ACTION, type Table } from "./schema.ts";
import { portable, unqualified, withoutOuterParentheses } from "./text.ts";
import { isAny, isName, splitAtCommas, type Token, tokenize } from "./tokens.ts";

const TABLE_CONSTRAINTS = ["CONSTRAINT", "PRIMARY", "UNIQUE", "CHECK", "FOREIGN"];
const COLUMN_CONSTRAINTS = [
  "NOT",
  "NULL",
  "DEFAULT",
  "COLLATE",
  "REFERENCES",
  "GENERATED",
  "AS",
  "DEFERRABLE",
];
const VALUE_KEYWORDS = ["NULL", "TRUE", "FALSE", "CURRENT_TIME", "CURRENT_DATE", "CURRENT_TIMESTAMP"];

/** An expression within one table, in the form that the schema holds. */
export function expressionOf(tokens: Token[]): string {
  return portable(unqualified(withoutOuterParentheses(tokens)));
}

/** A column or expression of an index, in the form that the schema holds. */
export function indexTermOf(tokens: Token[]): string {
  const term = isAny(tokens.at(-1), "ASC") ? tokens.slice(0, -1) : tokens;
  const [first, ...rest] = term;
  // SQLite reads 'text' in this place as the name of a column.
  const isColumn = first?.kind === "string" && (rest.length === 0 || isAny(rest[0], "COLLATE", "DESC"));
  return expressionOf(isColumn ? [{ ...first, kind: "name" }, ...rest] : term);
}

export function parseIndex(name: string, table: string, sql: string): Index {
  const cursor = new Cursor(tokenize(sql));
  const unique = cursor.accept("CREATE", "UNIQUE");
  const terms = splitAtCommas(cursor.group()).map(indexTermOf);
  return {
    name,
    table,
    unique,
    terms,
    where: cursor.accept("WHERE") ? expressionOf(cursor.rest()) : undefined,
  };
}

/** Reads a CREATE TABLE. SQLite's pragmas leave out checks, collations, conflict clauses and expressions. */
export function parseTable(name: string, sql: string): Table {
  const statement = new Cursor(tokenize(sql));
  const table: Table = { name, columns: [], uniques: [], foreignKeys: [], checks: [] };
  for (const definition of splitAtCommas(statement.group())) {
    const cursor = new Cursor(definition);
    const column = cursor.sees(...TABLE_CONSTRAINTS) ? undefined : readColumn(cursor);
    if (column) table.columns.push(column);
    while (!cursor.done) readConstraint(cursor, table, column);
  }
  const options = statement.rest();
  table.withoutRowid = options.some((token) => isAny(token, "ROWID"));
  table.strict = options.some((token) => isAny(token, "STRICT"));
  return table;
}

function readColumn(cursor: Cursor): Column {
  const name = cursor.next().value;
  const words: string[] = [];
  while (!cursor.done && !cursor.sees("(", ...TABLE_CONSTRAINTS, ...COLUMN_CONSTRAINTS)) {
    const { kind, value } = cursor.next();
    words.push(kind === "word" ? value : quoteName(value));
  }
  const size = cursor.sees("(") ? `(${portable(cursor.group())})` : "";
  return { name, type: words.join(" ").replace(/^"(integer)"$/i, "$1") + size, notNull: false };
}

function readConstraint(cursor: Cursor, table: Table, column: Column | undefined): void {
  const name = cursor.accept("CONSTRAINT") ? cursor.next().value : undefined;
  const lastReference = table.foreignKeys.at(-1);
  if (cursor.done || cursor.sees("CONSTRAINT")) return;
  if (cursor.accept("PRIMARY", "KEY")) table.primaryKey = { name, ...readKey(cursor, column) };
  else if (cursor.accept("UNIQUE")) table.uniques.push({ name, ...readKey(cursor, column) });
  else if (cursor.accept("CHECK")) table.checks.push({ name, expression: expressionOf(cursor.group()) });
  else if (cursor.accept("FOREIGN", "KEY") || cursor.sees("REFERENCES")) {
    table.foreignKeys.push({ name, ...readReference(cursor, column ? [column.name] : readNames(cursor)) });
  } else if (cursor.accept("DEFERRABLE", "INITIALLY", "DEFERRED")) {
    if (lastReference) lastReference.deferred = true;
  } else if (cursor.accept("NOT", "DEFERRABLE")) cursor.accept("INITIALLY", "DEFERRED");
  // What remains only spells out SQLite's defaults, as NULL and INITIALLY IMMEDIATE do.
  else if (!column || !readColumnOption(cursor, column)) cursor.next();
}

function readColumnOption(cursor: Cursor, column: Column): boolean {
  if (cursor.accept("NOT", "NULL"))
    Object.assign(column, { notNull: true, onConflict: readConflict(cursor) });
  else if (cursor.accept("COLLATE")) column.collation = cursor.next().value;
  else if (cursor.accept("DEFAULT")) column.default = readDefault(cursor);
  else if (cursor.accept("AS")) {
    column.generated = { expression: expressionOf(cursor.group()), stored: cursor.accept("STORED") };
  } else return false;
  return true;
}

function readDefault(cursor: Cursor): string {
  if (cursor.sees("(")) return expressionOf(cursor.group());
  if (cursor.sees("+", "-")) return cursor.next().text.replace("+", "") + cursor.next().text;
  const token = cursor.next();
  return isName(token) && !isAny(token, ...VALUE_KEYWORDS) ? quoteText(token.value) : token.text;
}

function readConflict(cursor: Cursor): string | undefined {
  return cursor.accept("ON", "CONFLICT") ? cursor.next().text.toUpperCase() : undefined;
}

function readKey(cursor: Cursor, column: Column | undefined): Key {
  if (column) {
    const columns = [{ name: column.name, descending: !cursor.accept("ASC") && cursor.accept("DESC") }];
    return {
      columns,
      inline: true,
      onConflict: readConflict(cursor),
      autoIncrement: cursor.accept("AUTOINCREMENT"),
    };
  }
  const tokens = cursor.group();
  const columns = splitAtCommas(tokens).map((term) => ({
    name: term.find(({ kind }) => kind !== "symbol")?.value ?? "",
    collation: term.find((_, index) => isAny(term[index - 1], "COLLATE"))?.value,
    descending: term.length > 1 && term.slice(1).some((token) => isAny(token, "DESC")),
  }));
  return { columns, onConflict: readConflict(cursor), autoIncrement: isAny(tokens.at(-1), "AUTOINCREMENT") };
}

function readNames(cursor: Cursor): string[] {
  return splitAtCommas(cursor.group()).map(([first]) => first?.value ?? "");
}

function readReference(cursor: Cursor, columns: string[]): ForeignKey {
  cursor.accept("REFERENCES");
  const table = cursor.next().value;
  const references = cursor.sees("(") ? readNames(cursor) : [];
  const key = { columns, table, references, onDelete: NO_ACTION, onUpdate: NO_ACTION };
  while (cursor.sees("ON", "MATCH")) {
    if (cursor.accept("ON", "DELETE")) key.onDelete = readAction(cursor);
    else if (cursor.accept("ON", "UPDATE")) key.onUpdate = readAction(cursor);
    else if (cursor.accept("ON", "INSERT")) readAction(cursor);
    else if (cursor.accept("MATCH")) cursor.next();
    else return key;
  }
  return key;
}

function readAction(cursor: Cursor): string {
  const words = cursor.sees("SET", "NO") ? [cursor.next(), cursor.next()] : [cursor.next()];
  return words.map(({ text }) => text.toUpperCase()).join(" ");
}
