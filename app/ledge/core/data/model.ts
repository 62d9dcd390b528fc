import type { SQLiteColumn } from "drizzle-orm/sqlite-core";
import type { Condition } from "../access/policy.ts";
import type { Policy } from "../access/policy.ts";
import type { Me } from "../access/me.ts";
import type { RuleCompiler } from "../access/rule-compiler.ts";
import type { Aliased } from "../access/policy.ts";
import type { Caller } from "../access/roles.ts";
import type { FieldMeta, ForeignKeyMeta, Stored, Values } from "../schema/types.ts";
import type { ModelOptions } from "./define-model.ts";
import type { Registry } from "../schema/registry.ts";

/** What reads and writes need to know about an action. */
export interface ActionRule {
  name: string;
  table: string;
  verb: string;
  onRow: boolean;
  when?: Condition;
  refusal: string;
  undoable: boolean;
}

/** A foreign key, seen from the table that it points to. */
export interface Relation {
  child: Model;
  key: ForeignKeyMeta;
}

/** For the kit's own models: checks a write's valid values further, and gives those that follow from them, as stored or as SQL. */
export type Derive = (
  type: "create" | "update",
  values: Partial<Values>,
  context: { registry: Registry; caller: Caller },
) => Record<string, Stored | { sql: string }>;

/** A table with everything that the kit has worked out about it. */
export interface Model extends Policy {
  options: ModelOptions;
  columns: ReadonlyMap<string, SQLiteColumn>;
  /** The SQL of each check constraint, by name. */
  constraints: ReadonlyMap<string, string>;
  checks: { field: FieldMeta; where: Condition; message: string }[];
  /** The reference from a row to its parent, if the model is a tree. */
  tree?: ForeignKeyMeta;
  /** The fields of each key, unique constraint and unique index, partial ones included. */
  uniqueFields: FieldMeta[][];
  /** The primary key's fields or, where there is none, the row's position. */
  keyFields: FieldMeta[];
  labelFields: FieldMeta[];
  searchFields: FieldMeta[];
  stamps: ReadonlyMap<string, Me>;
  keepOne?: { where: Condition; message: string };
  referencedBy: Relation[];
  actions: ActionRule[];
  derive?: Derive;
  /** What to read its rows from, if that is not a table of its name. */
  source?: string;
}

export type Models = ReadonlyMap<string, Model>;
export type Compiler = RuleCompiler<Model>;
/** A model under an alias in a statement. */
export type AliasedModel = Aliased<Model>;

/** Stands in for the key of a view or a keyless table, so that its rows can be paged and opened. */
export const POSITION: FieldMeta = {
  name: "_position",
  column: "_position",
  label: "Position",
  kind: "integer",
  affinity: "integer",
  notNull: true,
  hasDefault: true,
  required: false,
  generated: true,
  fixed: true,
  unique: true,
};
