import type { SQLiteColumn, SQLiteColumnBuilderBase } from "drizzle-orm/sqlite-core";
import type { ColumnKinds, FieldRules, FileTypeMeta, OptionDisplay, ValueKindName } from "./types.ts";

/** What `v` can say about a column, beyond what Drizzle does. */
export interface ColumnOptions extends FieldRules, OptionDisplay {
  pattern?: RegExp | string;
  label?: string;
  help?: string;
  /** Overrides the kind that the column's type and name suggest. */
  kind?: ValueKindName;
  /** How a date is stored as text, in the tokens YYYY, MM, DD, HH, mm, ss and SSS. For a boolean, its two texts: "t/f". */
  format?: string;
  /** Decimal places to show. */
  scale?: number;
  /** Overrides whether the server sets this field, so that it is never an input. */
  generated?: boolean;
  /** No grant reads it, so it is in no list, label, search, export or history. It can still be written. */
  secret?: boolean;
  /** Makes it a reference although the database has no foreign key. Ledge then checks what the database would. */
  references?: () => SQLiteColumn;
  /** In a table with no primary key: marks the columns of a unique constraint or index, which then serve as one. */
  key?: boolean;
  /** Makes a text column a choice of the app's own roles, after any values of its `enum`. */
  appRoles?: boolean;
  /** Set by a storage's `column`. */
  file?: FileTypeMeta;
}

// A builder hands its config object to the column that it builds, so that object links the two.
const optionsByConfig = new WeakMap<object, ColumnOptions>();

function configOf(builderOrColumn: object): object {
  return Reflect.get(builderOrColumn, "config") ?? builderOrColumn;
}

/** Adds validation rules, a label, help text or a kind to a Drizzle column. */
export function v<Builder extends SQLiteColumnBuilderBase, Name extends ValueKindName = ValueKindName>(
  column: Builder,
  options: ColumnOptions & { kind?: Name } & NoInfer<ColumnKinds[Name]>,
): Builder;
export function v(column: SQLiteColumnBuilderBase, options: ColumnOptions): SQLiteColumnBuilderBase {
  const config = configOf(column);
  optionsByConfig.set(config, { ...optionsByConfig.get(config), ...options });
  return column;
}

export function optionsOf(column: SQLiteColumn): ColumnOptions {
  return optionsByConfig.get(configOf(column)) ?? {};
}
