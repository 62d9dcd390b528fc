import type { Condition } from "./policy.ts";
import type { Policy, Rule } from "./policy.ts";
import type { Dependency } from "./policy.ts";

type Policies = ReadonlyMap<string, Policy>;

function ownFields(condition: Condition, policy: Policy): string[] {
  switch (condition.type) {
    case "all":
    case "any":
      return condition.of.flatMap((part) => ownFields(part, policy));
    case "not":
      return ownFields(condition.of, policy);
    case "compare":
      return [condition.field.name];
    case "through":
      return condition.key.fields;
    case "sql":
      return policy.table.fields.map(({ name }) => name);
    default:
      return condition.key.references;
  }
}

/** The rows that a condition reads directly, without following the rules of other tables. */
export function directDependencies(condition: Condition, policies: Policies): Dependency[] {
  switch (condition.type) {
    case "all":
    case "any":
      return condition.of.flatMap((part) => directDependencies(part, policies));
    case "not":
      return directDependencies(condition.of, policies);
    case "through": {
      const { key, where } = condition;
      const parent = policies.get(key.table);
      if (where === "readable" || !parent)
        return [{ table: key.table, fields: [], relation: "parent", underRules: true }];
      return [
        { table: key.table, fields: ownFields(where, parent), relation: "parent" },
        ...directDependencies(where, policies),
      ];
    }
    case "sql":
      return condition.sql.dependencies(policies);
    case "referencedBy":
      return [{ table: condition.table, fields: condition.key.fields, relation: "child", underRules: true }];
    default:
      return [];
  }
}

/** Every other row that decides what someone sees of a table. `readRules` gives their read rules for a table. */
export function readDependencies(
  policy: Policy,
  policies: Policies,
  readRules: (policy: Policy) => Rule[],
): Dependency[] {
  const conditionsOf = (one: Policy): Condition[] => readRules(one).flatMap(({ where }) => where ?? []);
  return conditionsOf(policy)
    .flatMap((condition) => directDependencies(condition, policies))
    .flatMap((dependency) => {
      const other = policies.get(dependency.table);
      if (!other || !dependency.underRules) return [dependency];
      if (readRules(other).length === 0) return [];
      const judged = conditionsOf(other).flatMap((condition) => ownFields(condition, other));
      return [
        { ...dependency, fields: [...dependency.fields, ...judged] },
        ...readDependencies(other, policies, readRules),
      ];
    });
}
