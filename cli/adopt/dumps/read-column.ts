import { Cursor } from "../../sql/cursor.ts";
import { withoutOuterParentheses } from "../../sql/text.ts";
import { isAny, type Token } from "../../sql/tokens.ts";
import type { Catalog, DumpedColumn, DumpedTable } from "./catalog.ts";
import { readReference } from "./read-constraint.ts";
import { readName, readNameParts, readUntil, sequenceIn } from "./read-names.ts";
import { readType } from "./read-type.ts";

const AFTER_DEFAULT =
  "NOT NULL CONSTRAINT CHECK COLLATE COMMENT ON AUTO_INCREMENT PRIMARY UNIQUE REFERENCES GENERATED INVISIBLE VISIBLE STORAGE COLUMN_FORMAT SRID".split(
    " ",
  );

export function setDefault(column: DumpedColumn, tokens: Token[], catalog: Catalog): void {
  const call = new Cursor(withoutOuterParentheses(tokens));
  const argument = /^"?nextval"?$/i.test(call.peek()?.text ?? "") ? call.group() : undefined;
  if (argument && call.done) column.sequence = sequenceIn(argument, catalog);
  else column.default = tokens;
}

/** Reads what follows AS IDENTITY, and notes where the count starts. */
export function readIdentity(
  cursor: Cursor,
  table: DumpedTable,
  column: DumpedColumn,
  catalog: Catalog,
): void {
  const options = cursor.sees("(") ? cursor.group() : [];
  const named = new Cursor(options);
  readUntil(named, "SEQUENCE");
  column.sequence = named.accept("SEQUENCE", "NAME")
    ? readName(named, catalog).key
    : ownSequence(table, column, catalog);
  readStart(new Cursor(options), column.sequence, catalog);
}

/** Notes a sequence's START WITH, which holds unless the dump sets a later value. */
export function readStart(options: Cursor, sequence: string, catalog: Catalog): void {
  readUntil(options, "START");
  if (!options.accept("START")) return;
  options.accept("WITH");
  const { value } = options.next();
  if (/^\d+$/.test(value)) catalog.sequences.set(sequence, BigInt(value) - 1n);
}

function ownSequence(table: DumpedTable, column: DumpedColumn, catalog: Catalog): string {
  // MySQL has one counter to a table.
  if (catalog.dialect === "MySQL") return table.key;
  return catalog.nameOf([table.schema, `${table.name}_${column.name}_seq`]).key;
}

/** MariaDB's JSON is text under such a check. */
function isJsonCheck(expression: Token[], column: DumpedColumn): boolean {
  const [call, subject, ...rest] = expression.filter((token) => !isAny(token, "(", ")"));
  return isAny(call, "JSON_VALID") && subject?.value === column.name && rest.length === 0;
}

/** Reads a column's definition. Its keys, references and checks are added to `table`. */
export function readColumn(name: string, cursor: Cursor, table: DumpedTable, catalog: Catalog): DumpedColumn {
  const named = readType(cursor, catalog);
  const column: DumpedColumn = { ...named.column, name };
  for (const check of named.checks) {
    const expression = check.expression.map((token): Token =>
      isAny(token, "VALUE") ? { ...token, kind: "name", text: name, value: name } : token,
    );
    table.checks.push({ expression });
  }
  if (column.type.name.includes("serial")) column.sequence = ownSequence(table, column, catalog);
  let constraint: string | undefined;
  while (!cursor.done) {
    if (cursor.accept("CONSTRAINT")) {
      constraint = cursor.next().value;
      continue;
    }
    if (cursor.accept("NOT", "NULL")) column.notNull = true;
    else if (cursor.accept("BY", "DEFAULT")) continue;
    else if (cursor.accept("DEFAULT")) {
      const first = cursor.sees("NULL") ? [cursor.next()] : [];
      setDefault(column, [...first, ...readUntil(cursor, ...AFTER_DEFAULT)], catalog);
    } else if (cursor.accept("AUTO_INCREMENT")) column.sequence = ownSequence(table, column, catalog);
    else if (cursor.accept("AS", "IDENTITY")) readIdentity(cursor, table, column, catalog);
    else if (cursor.accept("AS") && cursor.sees("(")) column.generated = cursor.group();
    else if (cursor.accept("COLLATE")) column.collation = readNameParts(cursor).at(-1);
    else if (cursor.accept("CHARACTER", "SET")) column.collation ??= cursor.next().value;
    else if (cursor.accept("ON", "UPDATE")) column.isUpdateTime = true;
    else if (cursor.accept("PRIMARY", "KEY")) table.primaryKey = [name];
    else if (cursor.accept("UNIQUE")) table.uniques.push([name]);
    else if (cursor.accept("REFERENCES"))
      readReference(cursor, table, { name: constraint, columns: [name] }, catalog);
    else if (cursor.accept("CHECK")) {
      const expression = cursor.group();
      if (isJsonCheck(expression, column)) column.type = { family: "json", name: "json" };
      else table.checks.push({ name: constraint, expression });
    } else cursor.next();
    constraint = undefined;
  }
  return column;
}
