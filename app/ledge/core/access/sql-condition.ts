import type { Dependency } from "./dependencies.ts";
import type { Policy } from "./grants.ts";
import type { Aliased, RuleCompiler } from "./rule-compiler.ts";

/** A condition that the kit writes in SQL itself, for what a `Where` cannot say, such as a walk up a tree. */
export class SqlCondition {
  readonly description: string;
  readonly toSql: (rules: RuleCompiler, row: Aliased) => string;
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
