import type { Comparison } from "../schema/comparison.ts";
import type { FieldMeta, ForeignKeyMeta, TableMeta, Value } from "../schema/types.ts";
import type { SqlBuilder } from "../sql/builder.ts";
import type { Me } from "./me.ts";
import type { Caller, Role } from "./roles.ts";

// A table's rules after they have been checked. These types refer to each other, so they share a file.

/** A `Where`, checked against the schema. */
export type Condition =
  | { type: "all" | "any"; of: Condition[] }
  | { type: "not"; of: Condition }
  | ({ type: "compare"; field: FieldMeta } & Comparison<Value | Me>)
  | { type: "through"; key: ForeignKeyMeta; where: Condition | "readable" }
  | { type: "sql"; sql: SqlCondition }
  | { type: "referencedBy"; table: string; key: ForeignKeyMeta };

/** A grant of one verb, checked against the schema. */
export interface Rule {
  role: Role;
  verb: string;
  scope?: { name: string; perTeam: boolean };
  where?: Condition;
  fields: ReadonlySet<string>;
}

/** A table with its rules. */
export interface Policy {
  table: TableMeta;
  rules: Rule[];
  /** The SQL of each computed field, given the row's alias. */
  expressions?: ReadonlyMap<string, (alias: string) => string>;
}

/** Other rows that a condition looks at, so that a change to them can change who sees a row. */
export interface Dependency {
  table: string;
  fields: string[];
  /**
   * A child matters when it is created or deleted, and a parent when its delete cascades. An ancestor
   * matters only when its fields change.
   */
  relation: "child" | "parent" | "ancestor";
  /** Whether that table's own read rules apply. */
  underRules?: boolean;
}

/** A table under an alias in a statement. */
export interface Aliased<P extends Policy = Policy> {
  model: P;
  alias: string;
}

/** The part of `RuleCompiler` that a `SqlCondition` may use. */
export interface RuleWriter {
  readonly sql: SqlBuilder;
  readonly models: ReadonlyMap<string, Policy>;
  readonly caller: Caller;
  rights(model: Policy): { may(verb: string, field?: string): boolean };
  open(table: string): Aliased;
  allows(row: Aliased, verb: string, field?: string): string;
}

/** A condition that the kit writes in SQL itself, for what a `Where` cannot say, such as a walk up a tree. */
export class SqlCondition {
  readonly description: string;
  readonly toSql: (rules: RuleWriter, row: Aliased) => string;
  /** The other rows that it looks at. One that is used in a read grant must name them all. */
  readonly dependencies: (policies: ReadonlyMap<string, Policy>) => Dependency[];

  constructor(
    description: string,
    toSql: SqlCondition["toSql"],
    dependencies: SqlCondition["dependencies"] = () => [],
  ) {
    this.dependencies = dependencies;
    this.description = description;
    this.toSql = toSql;
  }
}
