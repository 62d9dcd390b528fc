import { quoteName, quoteNames, sameNames } from "./names.ts";
import {
  type Column,
  type ForeignKey,
  type Index,
  type Key,
  keyColumns,
  NO_ACTION,
  type Table,
} from "./schema.ts";
import { isAny, tokenize } from "./tokens.ts";

function words(...parts: (string | false | undefined)[]): string {
  return parts.filter(Boolean).join(" ");
}

function constraint(name: string | undefined, body: string): string {
  return words(name !== undefined && `CONSTRAINT ${quoteName(name)}`, body);
}

function conflict(resolution: string | undefined): string | undefined {
  return resolution && `ON CONFLICT ${resolution}`;
}

/** Whether an expression is one value, which needs no parentheses and which ADD COLUMN accepts. */
export function isConstant(expression: string): boolean {
  const tokens = tokenize(expression);
  const [value, ...rest] = isAny(tokens[0], "-") && tokens[1]?.kind === "literal" ? tokens.slice(1) : tokens;
  const isValue =
    value?.kind === "string" || value?.kind === "literal" || isAny(value, "NULL", "TRUE", "FALSE");
  return isValue && rest.length === 0;
}

export function printColumn(column: Column, key?: Key): string {
  const { generated, collation, default: initial } = column;
  const descending = key?.columns[0]?.descending && "DESC";
  return words(
    quoteName(column.name),
    column.type,
    key && constraint(key.name, words("PRIMARY KEY", descending, conflict(key.onConflict))),
    key?.autoIncrement && "AUTOINCREMENT",
    column.notNull && words("NOT NULL", conflict(column.onConflict)),
    collation && `COLLATE ${quoteName(collation)}`,
    initial !== undefined && `DEFAULT ${isConstant(initial) ? initial : `(${initial})`}`,
    generated && `GENERATED ALWAYS AS (${generated.expression}) ${generated.stored ? "STORED" : "VIRTUAL"}`,
  );
}

export function printReference(key: ForeignKey): string {
  return words(
    `REFERENCES ${quoteName(key.table)}`,
    key.references.length > 0 && `(${quoteNames(key.references)})`,
    key.onDelete !== NO_ACTION && `ON DELETE ${key.onDelete}`,
    key.onUpdate !== NO_ACTION && `ON UPDATE ${key.onUpdate}`,
    key.deferred && "DEFERRABLE INITIALLY DEFERRED",
  );
}

function printKey(keyword: string, key: Key): string {
  const terms = key.columns.map(({ name, collation, descending }) =>
    words(quoteName(name), collation && `COLLATE ${quoteName(collation)}`, descending && "DESC"),
  );
  const list = words(terms.join(", "), key.autoIncrement && "AUTOINCREMENT");
  return constraint(key.name, words(`${keyword} (${list})`, conflict(key.onConflict)));
}

export function printTable(table: Table): string {
  const { primaryKey } = table;
  const inlineKey = primaryKey?.inline ? primaryKey : undefined;
  const lines = [
    ...table.columns.map((column) =>
      printColumn(column, sameNames(keyColumns(table), [column.name]) ? inlineKey : undefined),
    ),
    ...(primaryKey && !inlineKey ? [printKey("PRIMARY KEY", primaryKey)] : []),
    ...table.uniques.map((key) => printKey("UNIQUE", key)),
    ...table.foreignKeys.map((key) =>
      constraint(key.name, `FOREIGN KEY (${quoteNames(key.columns)}) ${printReference(key)}`),
    ),
    ...table.checks.map(({ name, expression }) => constraint(name, `CHECK (${expression})`)),
  ];
  const options = [table.withoutRowid && "WITHOUT ROWID", table.strict && "STRICT"]
    .filter(Boolean)
    .join(", ");
  return words(`CREATE TABLE ${quoteName(table.name)} (\n  ${lines.join(",\n  ")}\n)`, options);
}

export function printIndex({ name, table, unique, terms, where }: Index): string {
  return words(
    unique ? "CREATE UNIQUE INDEX" : "CREATE INDEX",
    `${quoteName(name)} ON ${quoteName(table)} (${terms.join(", ")})`,
    where && `WHERE ${where}`,
  );
}

/** The text of a SQL file. An entry that starts with `--` is a comment on those that follow. */
export function printScript(statements: string[]): string {
  const lines = statements.map((statement, index) => {
    if (!statement.startsWith("--")) return `${statement};\n`;
    return `${index > 0 && !statements[index - 1]?.startsWith("--") ? "\n" : ""}${statement.replace(/[\r\n]+/g, " ")}\n`;
  });
  return lines.join("");
}
