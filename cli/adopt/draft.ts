import type { DatabaseSync } from "node:sqlite";
import type { ModelOptions } from "../../app/ledge/core/data/define-model.ts";
import { MAX_VALUE_BYTES } from "../../app/ledge/core/schema/kinds/kind.ts";
import type { Migration } from "../planner/files.ts";
import { replay } from "../planner/replay.ts";
import { freeName, includesName, namesOf, quoteName, quoteNames, sameName } from "../sql/names.ts";
import { readColumns, readSchema } from "../sql/read.ts";
import {
  type Column,
  type ForeignKey,
  type Index,
  keyColumns,
  rowidAlias,
  type Table,
} from "../sql/schema.ts";
import { isAny, isName, splitAtCommas, tokenize } from "../sql/tokens.ts";
import type { Choice } from "./choice.ts";
import { chooseColumn } from "./choose-column.ts";
import { isBookkeeping } from "./conventions/frameworks.ts";
import { findImpliedReferences } from "./conventions/implied-references.ts";
import { distinctNames, exportName, propertyName } from "./identifiers.ts";
import { isLarge } from "./large-tables.ts";
import { type Profile, profileColumn } from "./profile.ts";
import type { Source } from "./source.ts";

const VIEW_SAMPLE = 1000;

export interface Field extends Column {
  property: string;
  choice: Choice;
  profile: Profile;
  /** Whether its choice came with the file, and is no guess. */
  isGiven: boolean;
}

/** A table or view with all that its model will say. */
export interface Draft extends Table {
  variable: string;
  /** For its `defineModel`. */
  modelVariable: string;
  columns: Field[];
  indexes: Index[];
  foreignKeys: (ForeignKey & { modelOnly?: boolean })[];
  isView: boolean;
  /** Whether it is a framework's own table, such as its list of migrations. */
  isBookkeeping: boolean;
  /** What its `defineModel` says. */
  options: ModelOptions;
}

/** Decides the names and column types of a migration's models, by its schema and the rows in `source`. */
export function draftModels(migration: Migration, { db: source, choices }: Source): Draft[] {
  using db = replay([migration]).db;
  const { tables, views, indexes } = readSchema(db);
  const variables = distinctNames(namesOf([...tables, ...views]), exportName);
  const draft = (table: Table, rows: string, isView: boolean): Draft => ({
    ...table,
    variable: variables.get(table.name) ?? table.name,
    modelVariable: freeName(`${variables.get(table.name)}Model`, [...variables.values()]),
    columns: draftFields(source, table, rows, choices[table.name]),
    indexes: indexes.filter((index) => sameName(index.table, table.name)),
    isView,
    isBookkeeping: !isView && isBookkeeping(table),
    options: !isView && isLarge(source, table) ? { listIndexes: true } : {},
  });
  return [
    ...tables.map((table) => {
      const foreignKeys = [...table.foreignKeys, ...findImpliedReferences(source, table, tables)];
      return draft({ ...table, foreignKeys }, quoteName(table.name), false);
    }),
    ...views
      .map(({ name }) => viewAsTable(db, name))
      .map((view) => draft(view, sampleOf(source, view), true)),
  ];
}

function viewAsTable(db: DatabaseSync, name: string): Table {
  const columns = readColumns(db, name).map((column) => ({ ...column, notNull: false }));
  return { name, columns, uniques: [], foreignKeys: [], checks: [] };
}

/** A view can be slow, so it runs once, for its first rows. */
function sampleOf(source: DatabaseSync, { name, columns }: Table): string {
  const sample = `temp.${quoteName(`ledge_sample_${name}`)}`;
  source.exec(`CREATE TABLE ${sample} (${quoteNames(namesOf(columns))})`);
  try {
    source.exec(`INSERT INTO ${sample} SELECT * FROM ${quoteName(name)} LIMIT ${VIEW_SAMPLE}`);
  } catch {
    // A view that fails on these rows is typed by its declared types alone.
  }
  return sample;
}

function draftFields(
  source: DatabaseSync,
  table: Table,
  rows: string,
  given: Record<string, Choice> = {},
): Field[] {
  const properties = distinctNames(namesOf(table.columns), propertyName);
  const key = keyColumns(table);
  const linked = [...key, ...table.foreignKeys.flatMap(({ columns }) => columns)];
  return table.columns.map((column) => {
    const property = properties.get(column.name) ?? column.name;
    const profile = profileColumn(source, rows, column.name);
    const isKey = includesName(linked, column.name);
    const isGiven = Object.hasOwn(given, column.name);
    const checked = { allowed: allowedValues(table, column), isCheckedJson: isCheckedJson(table, column) };
    const choice = {
      ...((isGiven && given[column.name]) || chooseColumn({ column, property, profile, isKey, ...checked })),
    };
    const isLoneInteger = choice.builder === "integer" && key.length === 1 && includesName(key, column.name);
    if (isLoneInteger && !rowidAlias(table)) choice.options = { ...choice.options, generated: false };
    if (profile.largest > MAX_VALUE_BYTES)
      choice.note = "has values that do not fit the 2 MB of a row in a deployed D1";
    return { ...column, property, choice, profile, isGiven };
  });
}

/** Django gives a JSON column CHECK (JSON_VALID(column) OR column IS NULL). */
function isCheckedJson({ checks }: Table, column: Column): boolean {
  return checks.some(({ expression }) => {
    const [call, subject] = tokenize(expression).filter((token) => !isAny(token, "("));
    return isAny(call, "JSON_VALID") && sameName(subject?.value ?? "", column.name);
  });
}

/** The list of a CHECK (column IN (…)). */
function allowedValues({ checks }: Table, column: Column): (string | number)[] | undefined {
  for (const { expression } of checks) {
    const [subject, operator, open, ...rest] = tokenize(expression);
    const isAboutColumn = isName(subject) && sameName(subject?.value ?? "", column.name);
    if (!isAboutColumn || !isAny(operator, "IN") || !isAny(open, "(") || !isAny(rest.pop(), ")")) continue;
    const items = splitAtCommas(rest);
    if (
      items.every(
        ([first, ...more]) => more.length === 0 && (first?.kind === "string" || first?.kind === "literal"),
      )
    ) {
      return items.flat().map(({ kind, value }) => (kind === "string" ? value : Number(value)));
    }
  }
  return undefined;
}
