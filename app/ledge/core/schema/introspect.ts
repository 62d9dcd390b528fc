import { getTableColumns, getTableName, getViewName, getViewSelectedFields, is } from "drizzle-orm";
import { getTableConfig, SQLiteColumn, SQLiteTable, SQLiteView } from "drizzle-orm/sqlite-core";
import { introspectField } from "./introspect-field.ts";
import { humanize, singularize } from "./names.ts";
import type { DrizzleTable } from "./table-types.ts";
import type { TableMeta } from "./types.ts";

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
  ];
  const primaryKey = config.primaryKeys[0]?.columns ?? config.columns.filter((column) => column.primary);
  return {
    primaryKey: primaryKey.map(fieldNameOf),
    uniques: uniques.map((columns) => columns.map(fieldNameOf)),
    foreignKeys: config.foreignKeys.map((key) => {
      const { columns, foreignColumns, foreignTable } = key.reference();
      return {
        fields: columns.map(fieldNameOf),
        table: getTableName(foreignTable),
        references: foreignColumns.map(fieldNameOf),
        onDelete: key.onDelete ?? "no action",
        onUpdate: key.onUpdate ?? "no action",
      };
    }),
  };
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
