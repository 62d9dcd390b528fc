import type { Aliased, RuleCompiler } from "./rule-compiler.ts";

/** A condition that the kit writes in SQL itself, for what a `Where` cannot say, such as a walk up a tree. */
export class SqlCondition {
  readonly description: string;
  readonly toSql: (rules: RuleCompiler, row: Aliased) => string;

  constructor(description: string, toSql: SqlCondition["toSql"]) {
    this.description = description;
    this.toSql = toSql;
  }
}
