import { freeName, quoteName } from "../../sql/names.ts";
import type { Column } from "../../sql/schema.ts";
import { type Catalog, type DumpedColumn, type DumpedTable, findColumn } from "./catalog.ts";
import { computedDefault, constantDefault, printConstant } from "./defaults.ts";
import { type Operand, scaleOf, type Scope, translate } from "./expressions.ts";
import { excerpt } from "./lexer.ts";
import type { Staging } from "./staging.ts";
import { chooseStorage, exactDecimal, type Storage } from "./storage.ts";
import { ZERO_DATE } from "./times.ts";

/** The SQL function that reads a staged decimal as JavaScript does. */
export const TO_NUMBER = "ledge_to_number";

const TIMES = ["date", "dateTime", "instant"];

export interface PlannedColumn {
  dumped: DumpedColumn;
  storage: Storage;
  column: Column;
  /** Its value in a staged row, as SQL. */
  value: string;
}

export interface Planning {
  catalog: Catalog;
  staging: Staging;
  /** The name of each table in SQLite. */
  names: Map<DumpedTable, string>;
}

function isAmong(table: DumpedTable, column: DumpedColumn, names: string[]): boolean {
  return names.some((name) => findColumn(table, name) === column);
}

/** Whether a column refers to one that has integers too large for SQLite, and so must be able to hold them. */
function refersToExact(table: DumpedTable, column: DumpedColumn, { catalog, staging }: Planning): boolean {
  return table.references.some(({ columns, parent: { key }, references }) => {
    const parent = catalog.tables.get(key);
    const at = columns.findIndex((name) => findColumn(table, name) === column);
    const target = parent && at >= 0 ? findColumn(parent, references[at] ?? "") : undefined;
    return parent && target?.type.isUnsigned && staging.someText(parent, target, () => true);
  });
}

function ignoresCase(table: DumpedTable, { type, collation }: DumpedColumn, { dialect }: Catalog): boolean {
  if (dialect === "PostgreSQL") return type.name === "citext";
  return type.family === "text" && !/_bin$|_cs$|_cs_|^binary$/i.test(collation ?? table.collation ?? "");
}

function planDefault(planned: PlannedColumn, subject: string, catalog: Catalog): string | undefined {
  const { dumped, storage } = planned;
  const constant = constantDefault(dumped, catalog);
  if (!dumped.default || constant === null) return undefined;
  if (constant !== undefined) return printConstant(constant, storage.decimal === "number");
  const computed = computedDefault(dumped, catalog);
  if (!computed)
    catalog.notTaken.add(`default ${excerpt(dumped.default)} of ${subject}: it needs ${catalog.dialect}`);
  return computed;
}

/** MySQL's zero date stands for no date, and no calendar has it. */
function dropZeroDates(
  planned: PlannedColumn,
  table: DumpedTable,
  subject: string,
  planning: Planning,
): void {
  const { column, dumped } = planned;
  const isDefault = ZERO_DATE.test(column.default?.slice(1, -1) ?? "");
  const isInRows = planning.staging.someText(table, dumped, (text) => ZERO_DATE.test(text), "0000-00-00*");
  if (isDefault) column.default = undefined;
  if (!isDefault && !isInRows) return;
  column.notNull = false;
  planned.value = `iif(trim(${planned.value}, '0-:. ') = '', NULL, ${planned.value})`;
  planning.catalog.notes.add(`${subject} has NULL in place of the date 0000-00-00`);
}

function planColumn(
  table: DumpedTable,
  dumped: DumpedColumn,
  name: string,
  planning: Planning,
): PlannedColumn {
  const { catalog, staging, names } = planning;
  const subject = `${names.get(table)}.${name}`;
  const isKey = isAmong(table, dumped, [
    ...table.primaryKey,
    ...table.references.flatMap(({ columns }) => columns),
  ]);
  const inUniqueIndex = table.indexes.filter(({ unique }) => unique).flatMap(({ terms }) => terms);
  const isUnique = isAmong(table, dumped, [
    ...table.uniques.flat(),
    ...inUniqueIndex.map(({ expression }) => expression[0]?.value ?? ""),
  ]);
  const storage = refersToExact(table, dumped, planning)
    ? exactDecimal(undefined, true)
    : chooseStorage(dumped, (test, pattern) => staging.someText(table, dumped, test, pattern), isKey);
  const staged = staging.columnOf(table, dumped);
  const isInPrimaryKey = isAmong(table, dumped, table.primaryKey);
  const planned: PlannedColumn = {
    dumped,
    storage,
    value: storage.decimal === "number" ? `${TO_NUMBER}(${staged})` : staged,
    column: {
      name,
      type: storage.type,
      notNull: dumped.notNull || isInPrimaryKey,
      collation: (isKey || isUnique) && ignoresCase(table, dumped, catalog) ? "NOCASE" : undefined,
    },
  };
  if (dumped.isUpdateTime && storage.choice) {
    const code = `currentTime(${JSON.stringify(storage.choice.options?.format) ?? ""})`;
    storage.choice = { ...storage.choice, onUpdate: { helper: "currentTime", code } };
  }
  planned.column.default = planDefault(planned, subject, catalog);
  if (catalog.dialect === "MySQL" && TIMES.includes(dumped.type.family) && !isInPrimaryKey)
    dropZeroDates(planned, table, subject, planning);
  return planned;
}

/** The columns that an expression may use. An exact decimal counts as a floating-point number there. */
export function scopeOf(table: DumpedTable, columns: PlannedColumn[], catalog: Catalog): Scope {
  const column = (name: string): Operand | undefined => {
    const found = columns.find(({ dumped }) => dumped === findColumn(table, name));
    if (!found) return undefined;
    const sql = quoteName(found.column.name);
    return { sql: found.storage.decimal === "exact" ? `CAST(${sql} AS REAL)` : sql, type: found.dumped.type };
  };
  return { catalog, column };
}

/** Rounds half away from zero, as the servers do. Whole numbers come first, since 1.005 is a little less as a float. */
function rounded(operand: Operand, scale: number): string {
  const given = scaleOf(operand);
  if (operand.type.family === "float") return `round(${operand.sql}, ${scale})`;
  if (given <= scale) return operand.sql;
  return `round(round((${operand.sql}) * 1e${given}) / 1e${given - scale}) / 1e${scale}`;
}

function planGenerated(
  table: DumpedTable,
  planned: PlannedColumn,
  others: PlannedColumn[],
  planning: Planning,
): string | undefined {
  const { generated = [], type } = planned.dumped;
  const used = others.filter(({ dumped }) => generated.some(({ value }) => value === dumped.name));
  const operand = translate(generated, scopeOf(table, used, planning.catalog));
  if (!operand || [planned, ...used].some(({ storage }) => storage.decimal === "exact")) return undefined;
  // SQLite changes the case of ASCII letters only.
  const hasAccents = ({ dumped }: PlannedColumn): boolean =>
    planning.staging.someText(table, dumped, () => true, "*[^\t-~]*");
  if (/\b(lower|upper)\(/.test(operand.sql) && used.some(hasAccents)) return undefined;
  const scale = type.family === "integer" ? 0 : type.family === "decimal" ? type.scale : undefined;
  return scale === undefined ? operand.sql : rounded(operand, scale);
}

/** The columns of a table in SQLite. A generated one is left out if neither its formula nor its values can be taken. */
export function planColumns(table: DumpedTable, planning: Planning): PlannedColumn[] {
  const { catalog, staging, names } = planning;
  const taken: string[] = [];
  const columns = table.columns.map((dumped) => {
    const name = freeName(dumped.name, taken, "_");
    if (name !== dumped.name)
      catalog.notes.add(`${names.get(table)}.${dumped.name} is now ${name}, since SQLite ignores case`);
    taken.push(name);
    return planColumn(table, dumped, name, planning);
  });
  const kept = columns.filter(({ dumped }) => !dumped.generated);
  for (const planned of columns) {
    const { dumped, column } = planned;
    if (!dumped.generated) continue;
    const expression = planGenerated(table, planned, kept, planning);
    const isKept = expression !== undefined || staging.hasValues(table, dumped);
    const [subject, formula] = [`${names.get(table)}.${column.name}`, excerpt(dumped.generated)];
    if (expression) column.generated = { expression, stored: true };
    else if (isKept) {
      column.notNull = false;
      catalog.notTaken.add(
        `formula ${formula} of ${subject}: it needs ${catalog.dialect}. The values are kept`,
      );
    } else
      catalog.notTaken.add(
        `column ${subject}: the dump has only its formula, ${formula}, which needs ${catalog.dialect}`,
      );
    if (isKept) kept.push(planned);
  }
  return columns.filter((planned) => kept.includes(planned));
}
