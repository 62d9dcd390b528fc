import { affinityOf } from "../../app/ledge/core/schema/affinity.ts";
import { findNamed, includesName, namesOf, notIn, sameName, sameNames } from "../sql/names.ts";
import { isConstant } from "../sql/print.ts";
import {
  type Check,
  type Column,
  type ForeignKey,
  isOpenType,
  type Key,
  keyColumns,
  type Table,
} from "../sql/schema.ts";
import { sameSql } from "../sql/text.ts";

export interface TableChange {
  before: Table;
  /** What the model says, together with all that the table has and Drizzle cannot say. */
  after: Table;
  added: Column[];
  /** The differences, one sentence each. */
  summary: string[];
  /** False where ADD COLUMN does it all. */
  needsRebuild: boolean;
}

/** `uniques` are those of the table's UNIQUE constraints that the model still has. */
export function compareTable(before: Table, model: Table, uniques: Key[]): TableChange {
  const after = merge(before, model, uniques);
  const added = notIn(after.columns, before.columns);
  const dropped = notIn(before.columns, after.columns);
  const newReferences = after.foreignKeys.filter(
    (key) => !before.foreignKeys.some((old) => sameReference(old, key)),
  );
  const comesWithColumn = ({ columns: [only = "", ...others] }: ForeignKey): boolean => {
    const column = findNamed(added, only);
    return column !== undefined && others.length === 0 && column.default === undefined;
  };
  const alterations = [
    ...dropped.map(({ name }) => `drop the column ${name}`),
    ...after.columns.flatMap((column) => columnChanges(findNamed(before.columns, column.name), column)),
    ...(after.primaryKey === before.primaryKey ? [] : ["change the primary key"]),
    ...before.uniques
      .filter((key) => !uniques.includes(key))
      .map(({ columns }) => `drop the unique on ${namesOf(columns).join(", ")}`),
    ...before.foreignKeys
      .filter((old) => !after.foreignKeys.some((key) => sameTarget(old, key)))
      .map((key) => `drop the reference from ${describeReference(key)}`),
    ...newReferences
      .filter((key) => !comesWithColumn(key))
      .map((key) => `set the reference from ${describeReference(key)}`),
    ...missingChecks(before.checks, after.checks).map(({ expression }) => `drop the check ${expression}`),
    ...missingChecks(after.checks, before.checks).map(({ expression }) => `add the check ${expression}`),
  ];
  const summary = [...added.map(({ name }) => `add the column ${name}`), ...alterations];
  return {
    before,
    after,
    added,
    summary: summary.map((change) => `${before.name}: ${change}`),
    needsRebuild: alterations.length > 0 || !added.every(canBeAdded),
  };
}

function canBeAdded(column: Column): boolean {
  return !column.generated?.stored && (column.default === undefined || isConstant(column.default));
}

function merge(before: Table, model: Table, uniques: Key[]): Table {
  const hasSameKey =
    sameNames(keyColumns(before), keyColumns(model)) &&
    Boolean(before.primaryKey?.autoIncrement) === Boolean(model.primaryKey?.autoIncrement);
  // In the order that they had, because triggers and views may count on it.
  const kept = before.columns.flatMap((old) => {
    const column = findNamed(model.columns, old.name);
    if (!column) return [];
    const inKey = includesName(keyColumns(model), old.name);
    const keepsType =
      (isOpenType(old.type) || affinityOf(old.type) === affinityOf(column.type)) &&
      (hasSameKey || !inKey || !model.primaryKey?.autoIncrement);
    // Drizzle cannot declare a key that allows NULL, as SQLite's do unless told otherwise.
    const notNull = inKey && hasSameKey ? old.notNull : column.notNull;
    return [
      { ...old, ...column, name: old.name, notNull, type: keepsType ? old.type : typeIn(before, column) },
    ];
  });
  const added = notIn(model.columns, kept).map((column) => ({ ...column, type: typeIn(before, column) }));
  return {
    ...before,
    columns: [...kept, ...added],
    primaryKey: hasSameKey ? before.primaryKey : model.primaryKey,
    uniques,
    foreignKeys: model.foreignKeys.map((key) => {
      const old = before.foreignKeys.find((other) => sameTarget(other, key));
      return { ...key, name: key.name ?? old?.name, deferred: old?.deferred };
    }),
    checks: model.checks,
  };
}

/** A STRICT table takes only a few type names. */
function typeIn(table: Table, { type }: Column): string {
  return table.strict ? affinityOf(type).replace("numeric", "any") : type;
}

function columnChanges(before: Column | undefined, after: Column): string[] {
  if (!before) return [];
  const { name } = after;
  const isSameFormula =
    sameSql(before.generated?.expression, after.generated?.expression) &&
    before.generated?.stored === after.generated?.stored;
  return [
    before.type !== after.type && `convert ${name} from ${before.type} to ${after.type}`,
    before.notNull !== after.notNull && `make ${name} ${after.notNull ? "NOT NULL" : "nullable"}`,
    !sameSql(before.default, after.default) && `change the default of ${name} to ${after.default ?? "NULL"}`,
    !isSameFormula && `change how ${name} is generated`,
  ].filter((change) => change !== false);
}

function sameTarget(a: ForeignKey, b: ForeignKey): boolean {
  return (
    sameNames(a.columns, b.columns) && sameName(a.table, b.table) && sameNames(a.references, b.references)
  );
}

function sameReference(a: ForeignKey, b: ForeignKey): boolean {
  return sameTarget(a, b) && a.onDelete === b.onDelete && a.onUpdate === b.onUpdate;
}

function describeReference({ columns, table }: ForeignKey): string {
  return `${columns.join(", ")} to ${table}`;
}

/** Drizzle names every check and SQL need not, so an unnamed one matches by its expression alone. */
function missingChecks(checks: Check[], others: Check[]): Check[] {
  const matches = (a: Check, b: Check): boolean =>
    sameSql(a.expression, b.expression) && (a.name ?? b.name) === (b.name ?? a.name);
  return checks.filter((check) => !others.some((other) => matches(check, other)));
}
