import type { Policy } from "./grants.ts";
import type { Aliased, RuleCompiler } from "./rule-compiler.ts";

/** A condition that the kit writes in SQL itself, for what a `Where` cannot say, such as a walk up a tree. */
export class SqlCondition {
  readonly description: string;
  readonly toSql: (rules: RuleCompiler, row: Aliased) => string;
  /** The tables whose read rules it applies. */
  readonly consults: (policies: ReadonlyMap<string, Policy>) => string[];

  constructor(
    description: string,
    toSql: SqlCondition["toSql"],
    consults: SqlCondition["consults"] = () => [],
  ) {
    this.consults = consults;
    this.description = description;
    this.toSql = toSql;
  }
}
