import { is, SQL, sql } from "drizzle-orm";
import {
  type ForeignKey as DrizzleForeignKey,
  getTableConfig,
  getViewConfig,
  SQLiteColumn,
  SQLiteSyncDialect,
  SQLiteTable,
  type SQLiteView,
} from "drizzle-orm/sqlite-core";
import { sqlText } from "../../app/ledge/core/schema/introspect-field.ts";
import { CommandError } from "../errors.ts";
import { findNamed, namesOf, quoteName, quoteText } from "../sql/names.ts";
import { expressionOf, indexTermOf } from "../sql/parse.ts";
import { type Column, type ForeignKey, type Index, NO_ACTION, type Table } from "../sql/schema.ts";
import { portableSql } from "../sql/text.ts";
import { tokenize } from "../sql/tokens.ts";
import type { Model } from "./load-models.ts";

export interface WantedIndex extends Index {
  /** From `unique()`, which any unique constraint or index on these columns satisfies. */
  anyName?: boolean;
}

export interface WantedView {
  name: string;
  columns: string[];
  /** Absent for `.existing()`, where a migration holds the definition. */
  sql?: string;
}

/** The schema that models ask for. Their uniques are indexes, which come and go without a rebuild. */
export interface Wanted {
  tables: Table[];
  indexes: WantedIndex[];
  views: WantedView[];
}

export function describeModels(models: Model[]): Wanted {
  const tables = models.filter((model) => is(model, SQLiteTable));
  const wanted = {
    tables: tables.map(describeTable),
    indexes: tables.flatMap(describeIndexes),
    views: models.flatMap((model) => (is(model, SQLiteTable) ? [] : [describeView(model)])),
  };
  const all = [...wanted.tables, ...wanted.views, ...wanted.indexes.filter((index) => !index.anyName)];
  const twin = all.find((object) => findNamed(all, object.name) !== object);
  if (twin) throw new CommandError(`Two tables, views or indexes in the models are named ${twin.name}.`);
  return wanted;
}

function expression(value: SQL): string {
  return expressionOf(tokenize(sqlText(value)));
}

function literal(value: unknown): string {
  if (value instanceof Uint8Array) return `X'${Buffer.from(value).toString("hex")}'`;
  if (typeof value === "boolean") return String(Number(value));
  if (typeof value === "number" || typeof value === "bigint") return String(value);
  return typeof value === "string" ? quoteText(value) : "NULL";
}

function describeDefault(column: SQLiteColumn): string | undefined {
  const value: unknown = column.default;
  if (value === undefined || value === null) return undefined;
  if (is(value, SQL)) return expression(value);
  // Drizzle would send these numbers as text.
  const isNumeric = column.columnType.startsWith("SQLiteNumeric") && typeof value !== "string";
  return literal(isNumeric ? value : column.mapToDriverValue(value));
}

function describeGenerated({ generated }: SQLiteColumn): Column["generated"] {
  if (!generated) return undefined;
  const value: unknown = typeof generated.as === "function" ? generated.as() : generated.as;
  const source = is(value, SQL) ? value : sql.raw(String(value));
  return { expression: expression(source), stored: generated.mode === "stored" };
}

function describeReference(key: DrizzleForeignKey): ForeignKey {
  const { name, columns, foreignTable, foreignColumns } = key.reference();
  return {
    name,
    columns: namesOf(columns),
    table: getTableConfig(foreignTable).name,
    references: namesOf(foreignColumns),
    onDelete: key.onDelete?.toUpperCase() ?? NO_ACTION,
    onUpdate: key.onUpdate?.toUpperCase() ?? NO_ACTION,
  };
}

function describeTable(model: SQLiteTable): Table {
  const { name, columns, primaryKeys, foreignKeys, checks } = getTableConfig(model);
  const [key, ...otherKeys] = [
    ...primaryKeys.map((declared) => declared.columns),
    ...columns.filter((column) => column.primary).map((column) => [column]),
  ];
  if (otherKeys.length > 0) {
    throw new CommandError(
      `${name} has more than one primary key. Use primaryKey({ columns }) for a composite one.`,
    );
  }
  return {
    name,
    columns: columns.map((column) => ({
      name: column.name,
      type: column.getSQLType(),
      notNull: column.notNull || namesOf(key ?? []).includes(column.name),
      default: describeDefault(column),
      generated: describeGenerated(column),
    })),
    primaryKey: key && {
      columns: key.map((column) => ({ name: column.name })),
      autoIncrement: key.some((column) => "autoIncrement" in column && column.autoIncrement === true),
      inline: key.length === 1,
    },
    uniques: [],
    foreignKeys: foreignKeys.map(describeReference),
    checks: checks.map((check) => ({ name: check.name, expression: expression(check.value) })),
  };
}

function describeIndexes(model: SQLiteTable): WantedIndex[] {
  const { name: table, columns, uniqueConstraints, indexes } = getTableConfig(model);
  const uniques = [
    ...columns
      .filter(({ isUnique }) => isUnique)
      .map((column) => ({ name: column.uniqueName, columns: [column] })),
    ...uniqueConstraints,
  ];
  return [
    ...indexes.map(({ config }) => ({
      name: config.name,
      table,
      unique: config.unique,
      terms: config.columns.map((term) => indexTermOf(tokenize(sqlText(sql`${term}`)))),
      where: config.where && expression(config.where),
    })),
    ...uniques.map((unique) => ({
      name: unique.name ?? `${table}_unique`,
      table,
      unique: true,
      terms: namesOf(unique.columns).map(quoteName),
      anyName: true,
    })),
  ];
}

function describeView(model: SQLiteView): WantedView {
  const { name, query, selectedFields } = getViewConfig(model);
  const select = query && new SQLiteSyncDialect().sqlToQuery(query).sql;
  return {
    name,
    columns: namesOf(Object.values(selectedFields).filter((field) => is(field, SQLiteColumn))),
    sql: select && portableSql(`CREATE VIEW ${quoteName(name)} AS ${select}`),
  };
}
