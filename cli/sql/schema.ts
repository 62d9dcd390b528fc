import { affinityOf } from "../../app/ledge/core/schema/affinity.ts";
import { findNamed, fold, namesOf } from "./names.ts";

export interface Column {
  name: string;
  type: string;
  notNull: boolean;
  default?: string;
  generated?: { expression: string; stored: boolean };
  collation?: string;
  /** The ON CONFLICT of NOT NULL. */
  onConflict?: string;
}

/** A primary key or a UNIQUE constraint. */
export interface Key {
  name?: string;
  columns: { name: string; collation?: string; descending?: boolean }[];
  onConflict?: string;
  autoIncrement?: boolean;
  /** Declared on its column, where INTEGER PRIMARY KEY DESC is not the rowid. */
  inline?: boolean;
}

export interface ForeignKey {
  name?: string;
  columns: string[];
  table: string;
  references: string[];
  onDelete: string;
  onUpdate: string;
  deferred?: boolean;
}

export interface Check {
  name?: string;
  expression: string;
}

export interface Table {
  name: string;
  columns: Column[];
  primaryKey?: Key;
  uniques: Key[];
  foreignKeys: ForeignKey[];
  checks: Check[];
  withoutRowid?: boolean;
  strict?: boolean;
}

export interface Index {
  name: string;
  table: string;
  unique: boolean;
  /** Columns or expressions, as SQL. */
  terms: string[];
  where?: string;
}

export interface View {
  name: string;
  sql: string;
}

export interface Trigger {
  name: string;
  table: string;
  sql: string;
}

export interface Schema {
  tables: Table[];
  indexes: Index[];
  views: View[];
  triggers: Trigger[];
  virtualTables: { name: string }[];
}

export const NO_ACTION = "NO ACTION";

/** The most that D1 allows in a table or a result. */
export const MAX_COLUMNS = 100;

/** A type such as DATETIME, BOOLEAN, JSON or none, which leaves open what is stored in it. */
export function isOpenType(type: string): boolean {
  return type === "" || (affinityOf(type) === "numeric" && !/^(numeric|decimal)/i.test(type));
}

export function keyColumns(table: Table): string[] {
  return namesOf(table.primaryKey?.columns ?? []);
}

/** The columns that an INSERT may fill. */
export function storedColumns(table: Table): string[] {
  return namesOf(table.columns.filter((column) => !column.generated));
}

/** The INTEGER PRIMARY KEY, whose values SQLite generates. */
export function rowidAlias({ primaryKey, columns, withoutRowid }: Table): Column | undefined {
  const [only, ...others] = primaryKey?.columns ?? [];
  if (!only || others.length > 0 || withoutRowid || (primaryKey?.inline && only.descending)) return undefined;
  const column = findNamed(columns, only.name);
  return column && fold(column.type) === "integer" ? column : undefined;
}

/** The name by which to read a rowid that no column shows. */
export function hiddenRowid(table: Table): string | undefined {
  if (table.withoutRowid || rowidAlias(table)) return undefined;
  return ["rowid", "_rowid_", "oid"].find((name) => !findNamed(table.columns, name));
}
