import { wordsOf } from "../../../app/ledge/core/schema/names.ts";
import type { Check, ForeignKey, Index, Key, Table } from "../../sql/schema.ts";
import { quoteName } from "../../sql/names.ts";
import { type DumpedReference, type DumpedTable, findColumn, rootOf } from "./catalog.ts";
import { countedKey, isCounter } from "./counters.ts";
import { translate } from "./expressions.ts";
import { excerpt } from "./lexer.ts";
import { type PlannedColumn, type Planning, scopeOf } from "./plan-columns.ts";

export interface PlannedTable {
  dumped: DumpedTable;
  table: Table;
  columns: PlannedColumn[];
  indexes: Index[];
  /** The columns other than the key that a trigger must number. */
  counters: PlannedColumn[];
}

/** The planning, once every table's columns are known. */
export interface Plan extends Planning {
  columns: Map<DumpedTable, PlannedColumn[]>;
}

/** The names in SQLite of some of a table's columns. Undefined if one of them was left out. */
function columnNames(table: DumpedTable, names: string[], plan: Plan): string[] | undefined {
  const columns = plan.columns.get(table) ?? [];
  const found = names.flatMap(
    (name) => columns.find(({ dumped }) => dumped === findColumn(table, name)) ?? [],
  );
  return found.length === names.length ? found.map(({ column }) => column.name) : undefined;
}

function keyOn(names: string[]): Key {
  return { columns: names.map((name) => ({ name })), inline: names.length === 1 };
}

function planReference(table: DumpedTable, reference: DumpedReference, plan: Plan): ForeignKey[] {
  const { name, onDelete, onUpdate, deferred } = reference;
  const found = plan.catalog.tables.get(reference.parent.key);
  const parent = found && rootOf(found);
  const columns = columnNames(table, reference.columns, plan);
  const references =
    parent &&
    columnNames(parent, reference.references.length > 0 ? reference.references : parent.primaryKey, plan);
  const parentName = parent && plan.names.get(parent);
  if (columns && references && parentName)
    return [{ name, columns, table: parentName, references, onDelete, onUpdate, deferred }];
  const reason = parent
    ? "one of its columns was left out"
    : `the dump has no table ${reference.parent.name}`;
  plan.catalog.notTaken.add(
    `reference from ${plan.names.get(table)}.${reference.columns.join(", ")}: ${reason}`,
  );
  return [];
}

function planChecks(table: DumpedTable, columns: PlannedColumn[], { catalog, names }: Plan): Check[] {
  const ofTypes = columns.flatMap(({ storage, column }) =>
    storage.check ? [storage.check(column.name)] : [],
  );
  const declared = table.checks.flatMap(({ name, expression }) => {
    const sql = translate(expression, scopeOf(table, columns, catalog))?.sql;
    if (!sql)
      catalog.notTaken.add(
        `check ${excerpt(expression)} of ${names.get(table)}: it needs ${catalog.dialect}`,
      );
    return sql ? [{ name, expression: sql }] : [];
  });
  // A type and a check may say the same, as UNSIGNED and Django's checks do.
  return [...new Map([...ofTypes, ...declared].map((check) => [check.expression, check])).values()];
}

function planIndexes(table: DumpedTable, name: string, columns: PlannedColumn[], plan: Plan): Index[] {
  const { catalog } = plan;
  const scope = scopeOf(table, columns, catalog);
  return table.indexes.flatMap((index) => {
    const terms = index.terms.flatMap(({ expression, descending }) => {
      const [column] =
        (expression.length === 1 && columnNames(table, [expression[0]?.value ?? ""], plan)) || [];
      const sql = column === undefined ? translate(expression, scope)?.sql : quoteName(column);
      return sql ? [descending ? `${sql} DESC` : sql] : [];
    });
    const where = index.where && translate(index.where, scope)?.sql;
    // MySQL names an index within its table, and SQLite within the database.
    const isOwnName = catalog.dialect === "PostgreSQL" || index.name.includes(table.name);
    const given = isOwnName ? index.name : `${name}_${index.name}`;
    if (terms.length === index.terms.length && Boolean(where) === Boolean(index.where))
      return [{ name: given, table: name, unique: index.unique, terms, where }];
    catalog.notTaken.add(
      `${index.unique ? "unique " : ""}index ${given}: its expression needs ${catalog.dialect}`,
    );
    return [];
  });
}

/** Chooses the key, and makes it SQLite's own integer key where new rows should be numbered. */
function planKey(
  dumped: DumpedTable,
  name: string,
  columns: PlannedColumn[],
  plan: Plan,
): Pick<Table, "primaryKey" | "uniques"> {
  const declared = columnNames(dumped, dumped.primaryKey, plan) ?? [];
  const counter = countedKey(dumped, columns, plan);
  const names = counter ? [counter.column.name] : declared;
  const only =
    names.length === 1 ? columns.find(({ column }) => column.name === names[0])?.column : undefined;
  // An id with no counter was made up by an application, which Ledge now stands in for.
  const isId =
    only && only.type.endsWith("INT") && only.default === undefined && wordsOf(only.name).at(-1) === "id";
  if (only && (counter || isId)) only.type = "INTEGER";
  const isNewKey = names.length !== declared.length;
  if (isNewKey) plan.catalog.notes.add(`${name} is keyed by its counter, ${names.join()}`);
  const uniques = [
    ...(isNewKey && declared.length > 0 ? [dumped.primaryKey] : []),
    ...dumped.uniques,
  ].flatMap((unique) => {
    const found = columnNames(dumped, unique, plan);
    if (!found)
      plan.catalog.notTaken.add(`unique (${unique.join(", ")}) of ${name}: one of its columns was left out`);
    return found && found.join() !== names.join() ? [found] : [];
  });
  return {
    primaryKey: names.length > 0 ? { ...keyOn(names), autoIncrement: counter !== undefined } : undefined,
    uniques: [...new Map(uniques.map((unique) => [unique.join(), keyOn(unique)])).values()],
  };
}

export function planTable(dumped: DumpedTable, plan: Plan): PlannedTable {
  const [name, columns] = [plan.names.get(dumped) ?? dumped.name, plan.columns.get(dumped) ?? []];
  const table: Table = {
    name,
    columns: columns.map(({ column }) => column),
    ...planKey(dumped, name, columns, plan),
    foreignKeys: dumped.references.flatMap((reference) => planReference(dumped, reference, plan)),
    checks: planChecks(dumped, columns, plan),
  };
  const counters: PlannedColumn[] = [];
  for (const planned of columns.filter(
    ({ dumped: { sequence }, column }) => sequence && column.type !== "INTEGER",
  )) {
    const { column, storage } = planned;
    if (!isCounter(planned) || table.primaryKey?.columns.some((part) => part.name === column.name)) {
      plan.catalog.notTaken.add(`the counter of ${name}.${column.name}: D1 cannot count in such a column`);
      continue;
    }
    // The trigger fills it only once the row exists.
    column.notNull = false;
    storage.choice = { builder: "integer", options: { generated: true } };
    counters.push(planned);
  }
  return { dumped, table, columns, indexes: planIndexes(dumped, name, columns, plan), counters };
}
