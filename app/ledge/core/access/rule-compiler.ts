import type { FieldMeta, ForeignKeyMeta, TableMeta } from "../schema/types.ts";
import { fieldNamed } from "../schema/values.ts";
import { compare } from "../sql/compare.ts";
import type { Condition } from "./policy.ts";
import type { Policy } from "./policy.ts";
import { Me } from "./me.ts";
import { type Rights, rightsOf } from "./rights.ts";
import type { Caller } from "./roles.ts";
import { and, FALSE, not, or, quote, SqlBuilder, TRUE } from "../sql/builder.ts";
import type { Aliased } from "./policy.ts";

export function requireField(table: TableMeta, name: string): FieldMeta {
  const field = fieldNamed(table.fields, name);
  if (!field) throw new Error(`"${table.name}" has no field "${name}".`);
  return field;
}

/** A field's stored value, whoever asks. */
export function columnOf(row: Aliased, field: FieldMeta | string): string {
  const { name, column } = typeof field === "string" ? requireField(row.model.table, field) : field;
  return row.model.expressions?.get(name)?.(row.alias) ?? `${row.alias}.${quote(column)}`;
}

/** Joins a child to its parent. The parent stands first, so its collation decides, as in SQLite's own check. */
export function refersTo(
  child: Aliased,
  key: Pick<ForeignKeyMeta, "fields" | "references">,
  parent: Aliased,
): string {
  return and(
    key.fields.map(
      (field, index) => `${columnOf(parent, key.references[index] ?? "")} = ${columnOf(child, field)}`,
    ),
  );
}

/** Turns one caller's rules into SQL. Every read and write gets its conditions from here. */
export class RuleCompiler<P extends Policy = Policy> {
  readonly sql = new SqlBuilder();
  readonly models: ReadonlyMap<string, P>;
  readonly caller: Caller;
  private readonly compiled = new Map<Condition, Map<string, string>>();

  constructor(models: ReadonlyMap<string, P>, caller: Caller) {
    this.models = models;
    this.caller = caller;
  }

  rights(model: Policy): Rights {
    return rightsOf(model, this.caller);
  }

  /** A model under a new alias. */
  open(table: string): Aliased<P> {
    const model = this.models.get(table);
    if (!model) throw new Error(`"${table}" is not a model.`);
    return { model, alias: this.sql.alias() };
  }

  /** Whether the caller holds a verb on the row; with a field, whether one grant covers both. */
  allows(row: Aliased, verb: string, field?: string): string {
    const rules = this.rights(row.model).rules(verb, field);
    return or(rules.map((rule) => (rule.where ? this.condition(row, rule.where) : TRUE)));
  }

  /** Whether a field may be read, on a row that is known to be readable. */
  shows(row: Aliased, field: string): string {
    const rights = this.rights(row.model);
    const covering = rights.rules("read", field).length;
    return covering > 0 && covering === rights.rules("read").length ? TRUE : this.allows(row, "read", field);
  }

  /** A readable row's value as the caller sees it: NULL where the field is hidden. */
  value(row: Aliased, field: FieldMeta): string {
    const shown = this.shows(row, field.name);
    if (shown === FALSE) return "null";
    return shown === TRUE ? columnOf(row, field) : `iif(${shown}, ${columnOf(row, field)}, null)`;
  }

  condition(row: Aliased, condition: Condition): string {
    // Caching returns identical text each time, so `and` and `or` can drop duplicates.
    const byAlias = this.compiled.get(condition) ?? new Map<string, string>();
    const text = byAlias.get(row.alias) ?? this.compile(row, condition);
    this.compiled.set(condition, byAlias.set(row.alias, text));
    return text;
  }

  /** `isNegated` is set under an odd number of `$not`. */
  private compile(row: Aliased, condition: Condition, isNegated = false): string {
    switch (condition.type) {
      case "all":
        return and(condition.of.map((part) => this.compile(row, part, isNegated)));
      case "any":
        return or(condition.of.map((part) => this.compile(row, part, isNegated)));
      case "not":
        return not(this.compile(row, condition.of, !isNegated));
      case "compare": {
        const { field, operator } = condition;
        const operands = condition.operands.map((one) =>
          one instanceof Me ? one.of(this.caller.user) : one,
        );
        const known = operands.filter((operand) => operand !== null);
        // If the user lacks the compared property, the rule denies access, also under `$not`.
        if (known.length < operands.length && operator !== (isNegated ? "not_in" : "in"))
          return isNegated ? TRUE : FALSE;
        return compare(this.sql, field, columnOf(row, field), operator, known);
      }
      case "sql":
        return condition.sql.toSql(this, row);
      case "through": {
        const parent = this.open(condition.key.table);
        const { where } = condition;
        const holds =
          where === "readable" ? this.allows(parent, "read") : this.compile(parent, where, isNegated);
        return exists(parent, and([refersTo(row, condition.key, parent), holds]));
      }
      default: {
        const child = this.open(condition.table);
        const visible = condition.key.fields.map((field) => this.allows(child, "read", field));
        return exists(child, and([refersTo(child, condition.key, row), ...visible]));
      }
    }
  }
}

export function exists(row: Aliased, where: string): string {
  return where === FALSE
    ? FALSE
    : `exists (select 1 from ${quote(row.model.table.name)} ${row.alias} where ${where})`;
}
