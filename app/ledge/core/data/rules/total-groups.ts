import { RuleCompiler } from "../../access/rule-compiler.ts";
import { ConfigError } from "../../schema/errors.ts";
import { kindOf } from "../../schema/kinds/index.ts";
import type { ForeignKeyMeta } from "../../schema/types.ts";
import { quote } from "../../sql/builder.ts";
import type { AliasedModel, Compiler, Model, Models, Total } from "../model.ts";
import { storedSum } from "../write/additions.ts";

/** Adding reals leaves noise beyond this many decimal places. */
const DECIMAL_PLACES = 9;

/** The totals of one table over one reference. One pass over the child's rows works them all out. */
export interface TotalGroup {
  parent: Model;
  child: string;
  key: ForeignKeyMeta;
  totals: Total[];
}

/** A total as an aggregate over `child`, which must be the only table in its FROM clause. */
export function aggregateSql(rules: Compiler, child: AliasedModel, { aggregate, of, where }: Total): string {
  const condition = typeof where === "object" ? rules.condition(child, where) : where;
  return `${aggregate}(${of})${condition ? ` filter (where ${condition})` : ""}`;
}

/** What a total's column stores for the aggregate's `value`. The sum of no rows is 0. */
export function storedTotal({ field, aggregate }: Total, value: string): string {
  if (aggregate === "min" || aggregate === "max") return value;
  const sum = `coalesce(${value}, 0)`;
  if (kindOf(field).numberType === "decimal")
    return storedSum(field, `round(${sum}, ${field.scale ?? DECIMAL_PLACES})`);
  return storedSum(field, `iif(typeof(${sum}) = 'real', cast(round(${sum}) as integer), ${sum})`);
}

function uses(models: Models, group: TotalGroup, other: TotalGroup): boolean {
  const rules = new RuleCompiler(models, { user: null, system: true });
  const sql = group.totals.map((total) => aggregateSql(rules, rules.open(group.child), total)).join();
  return other.totals.some(({ field }) => sql.includes(quote(field.column)));
}

const sorted = new WeakMap<Models, TotalGroup[]>();

/** Every group of totals, each after those of its child table. Throws if totals depend on each other. */
export function totalGroups(models: Models): TotalGroup[] {
  const known = sorted.get(models);
  if (known) return known;
  const waiting = [...models.values()].flatMap((parent) =>
    [...Map.groupBy(parent.totals, ({ key }) => key)].map(([key, totals]): TotalGroup => ({
      parent,
      key,
      totals,
      child: totals[0]?.child ?? "",
    })),
  );
  const ordered: TotalGroup[] = [];
  while (waiting.length > 0) {
    const below = (group: TotalGroup): TotalGroup[] =>
      waiting.filter(({ parent }) => parent.table.name === group.child);
    // A generated column can hide that it uses a total, so the order of the tables counts wherever there is one.
    const next =
      waiting.find((group) => below(group).length === 0) ??
      waiting.find((group) => !below(group).some((other) => uses(models, group, other)));
    if (!next)
      throw new ConfigError(
        `Totals depend on each other, or on themselves, in: ${waiting.map(({ parent }) => parent.table.name).join(", ")}.`,
      );
    ordered.push(...waiting.splice(waiting.indexOf(next), 1));
  }
  sorted.set(models, ordered);
  return ordered;
}
