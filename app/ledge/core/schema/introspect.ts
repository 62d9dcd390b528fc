import { getTableColumns, getTableName, getViewName, getViewSelectedFields, is } from "drizzle-orm";
import { getTableConfig, SQLiteColumn, SQLiteTable, SQLiteView } from "drizzle-orm/sqlite-core";
import { ConfigError } from "./errors.ts";
import { introspectField } from "./introspect-field.ts";
import { humanize } from "./names.ts";
import { singularize } from "./name-guesses.ts";
import type { DrizzleTable } from "./table-types.ts";
import type { ForeignKeyMeta, TableMeta } from "./types.ts";
import { optionsOf } from "./v.ts";

type Keys = Pick<TableMeta, "primaryKey" | "foreignKeys" | "uniques">;

const introspected = new WeakMap<DrizzleTable, TableMeta>();

export function isDrizzleTable(value: unknown): value is DrizzleTable {
  return is(value, SQLiteTable) || is(value, SQLiteView);
}

export function tableNameOf(table: DrizzleTable | string): string {
  if (typeof table === "string") return table;
  return is(table, SQLiteTable) ? getTableName(table) : getViewName(table);
}

/** A table's Drizzle columns by field name. */
export function columnsOf(table: DrizzleTable): Map<string, SQLiteColumn> {
  const columns = new Map<string, SQLiteColumn>();
  const selected = is(table, SQLiteTable) ? getTableColumns(table) : getViewSelectedFields(table);
  for (const [name, column] of Object.entries(selected)) {
    if (is(column, SQLiteColumn)) columns.set(name, column);
  }
  return columns;
}

/** The Drizzle property under which a column is declared. */
export function fieldNameOf(column: SQLiteColumn): string {
  const declared = Object.entries(getTableColumns(column.table));
  return declared.find(([, other]) => other.name === column.name)?.[0] ?? column.name;
}

/** The references that `v` declares, each with the column that it points to. */
function modelOnlyReferences(table: SQLiteTable): [SQLiteColumn, SQLiteColumn][] {
  return getTableConfig(table).columns.flatMap((column): [SQLiteColumn, SQLiteColumn][] => {
    const target = optionsOf(column).references?.();
    return target ? [[column, target]] : [];
  });
}

/** The tables that one refers to, with a foreign key or without. */
export function referencedTables(table: SQLiteTable): SQLiteTable[] {
  return [
    ...getTableConfig(table).foreignKeys.map((key) => key.reference().foreignTable),
    ...modelOnlyReferences(table).flatMap(([, target]) =>
      is(target.table, SQLiteTable) ? [target.table] : [],
    ),
  ];
}

/** The declared primary key, or else the unique columns that `v` marks as the key. */
function primaryKeyOf(table: SQLiteTable, uniques: string[][]): string[] {
  const { name, columns, primaryKeys } = getTableConfig(table);
  const declared = primaryKeys[0]?.columns ?? columns.filter((column) => column.primary);
  const marked = columns.filter((column) => optionsOf(column).key).map(fieldNameOf);
  if (marked.length === 0) return declared.map(fieldNameOf);
  const unique = uniques.find((fields) => fields.toSorted().join() === marked.toSorted().join());
  if (unique && declared.length === 0) return unique;
  throw new ConfigError(
    `${name}.${marked.join(", ")}: \`key\` is for the columns of one unique constraint or index, in a table with no primary key.`,
  );
}

function keysOf(table: SQLiteTable): Keys {
  const config = getTableConfig(table);
  const uniqueIndexes = config.indexes
    .filter((index) => index.config.unique && !index.config.where)
    .map((index) => index.config.columns)
    .filter((columns) => columns.every((column) => is(column, SQLiteColumn)));
  const uniques = [
    ...config.columns.filter((column) => column.isUnique).map((column) => [column]),
    ...config.uniqueConstraints.map((constraint) => constraint.columns),
    ...uniqueIndexes,
  ].map((columns) => columns.map(fieldNameOf));
  const modelOnly = modelOnlyReferences(table).map(([column, target]): ForeignKeyMeta => ({
    fields: [fieldNameOf(column)],
    table: getTableName(target.table),
    references: [fieldNameOf(target)],
    onDelete: "no action",
    onUpdate: "no action",
    modelOnly: true,
  }));
  const declared = config.foreignKeys.map((key): ForeignKeyMeta => {
    const { columns, foreignColumns, foreignTable } = key.reference();
    return {
      fields: columns.map(fieldNameOf),
      table: getTableName(foreignTable),
      references: foreignColumns.map(fieldNameOf),
      onDelete: key.onDelete ?? "no action",
      onUpdate: key.onUpdate ?? "no action",
    };
  });
  return { primaryKey: primaryKeyOf(table, uniques), uniques, foreignKeys: [...declared, ...modelOnly] };
}

function introspect(table: DrizzleTable): TableMeta {
  const name = tableNameOf(table);
  const keys = is(table, SQLiteTable) ? keysOf(table) : { primaryKey: [], foreignKeys: [], uniques: [] };
  const label = humanize(name.replace(/^ledge_/, ""));
  const fields = [...columnsOf(table)].map(([field, column]) =>
    introspectField(field, column, { name, ...keys }),
  );
  const meta = { name, label, singular: singularize(label), view: is(table, SQLiteView), ...keys, fields };
  // Drops the undefined properties, so that both sides of the network hold the same object.
  return JSON.parse(JSON.stringify(meta));
}

/** Describes a Drizzle table as plain data: its fields, keys, uniques, references and defaults. */
export function introspectTable(table: DrizzleTable): TableMeta {
  const meta = introspected.get(table) ?? introspect(table);
  introspected.set(table, meta);
  return meta;
}
