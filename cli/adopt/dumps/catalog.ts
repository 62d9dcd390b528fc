import { CommandError, messageOf } from "../../errors.ts";
import type { Token } from "../../sql/tokens.ts";

// A dump's schema in its server's own terms, as far as the statements read so far have declared it.

export type Dialect = "PostgreSQL" | "MySQL";

/** Types that are read and stored alike. `other` is kept as the text that the server wrote. */
export type Family =
  | "integer"
  | "decimal"
  | "money"
  | "float"
  | "boolean"
  | "bits"
  | "text"
  | "uuid"
  | "date"
  | "time"
  | "dateTime"
  | "instant"
  | "json"
  | "bytea"
  | "blob"
  | "enum"
  | "set"
  | "array"
  | "other";

export interface DumpedType {
  family: Family;
  name: string;
  /** The first number in parentheses: a length, or the digits of a decimal or of a second's fraction. */
  size?: number;
  scale?: number;
  /** Of an enum or a set. */
  values?: string[];
  element?: DumpedType;
  isUnsigned?: boolean;
}

export interface DumpedCheck {
  name?: string;
  expression: Token[];
}

export interface DumpedColumn {
  name: string;
  type: DumpedType;
  notNull: boolean;
  default?: Token[];
  generated?: Token[];
  /** The key of the sequence that numbers its rows. */
  sequence?: string;
  collation?: string;
  /** MySQL's ON UPDATE CURRENT_TIMESTAMP. */
  isUpdateTime?: boolean;
}

export interface ObjectName {
  /** Tells it from every other object of its kind, in any schema or database. */
  key: string;
  /** In MySQL, the database. */
  schema: string;
  name: string;
}

export interface DumpedReference {
  name?: string;
  columns: string[];
  parent: ObjectName;
  references: string[];
  onDelete: string;
  onUpdate: string;
  deferred: boolean;
}

export interface DumpedIndex {
  name: string;
  unique: boolean;
  terms: { expression: Token[]; descending: boolean }[];
  where?: Token[];
}

export interface DumpedTable extends ObjectName {
  columns: DumpedColumn[];
  primaryKey: string[];
  uniques: string[][];
  references: DumpedReference[];
  checks: DumpedCheck[];
  indexes: DumpedIndex[];
  collation?: string;
  partitionOf?: DumpedTable;
}

/** An enum or a domain: what a column of that type starts from. */
export interface NamedType {
  column: Omit<DumpedColumn, "name">;
  checks: DumpedCheck[];
}

export class Catalog {
  readonly dialect: Dialect;
  readonly tables = new Map<string, DumpedTable>();
  readonly types = new Map<string, NamedType>();
  /** The last value that each sequence gave out. */
  readonly sequences = new Map<string, bigint>();
  readonly notTaken = new Set<string>();
  readonly notes = new Set<string>();
  database = "";
  schema: string;

  constructor(dialect: Dialect) {
    this.dialect = dialect;
    this.schema = dialect === "PostgreSQL" ? "public" : "";
  }

  nameOf(parts: string[]): ObjectName {
    const [name = "", schema = this.schema] = parts.toReversed();
    return { key: JSON.stringify([this.database, schema, name]), schema, name };
  }
}

/** MySQL finds a column in any letter case. In PostgreSQL, two may differ in nothing else. */
export function findColumn({ columns }: DumpedTable, name: string): DumpedColumn | undefined {
  return (
    columns.find((column) => column.name === name) ??
    columns.find((column) => column.name.toLowerCase() === name.toLowerCase())
  );
}

export function requireColumn(table: DumpedTable, name: string): DumpedColumn {
  const column = findColumn(table, name);
  if (!column) throw new Error(`${table.name} has no column ${name}`);
  return column;
}

/** The table whose rows a partition holds, or the table itself. */
export function rootOf(table: DumpedTable): DumpedTable {
  return table.partitionOf ? rootOf(table.partitionOf) : table;
}

/** Names the table in any error that working on it causes. */
export function blaming<T>(table: DumpedTable, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw new CommandError(`the table ${table.name} does not load: ${messageOf(error)}`);
  }
}
