import { ConfigError } from "../schema/errors.ts";
import type { FieldName } from "../schema/table-types.ts";
import type { TableMeta } from "../schema/types.ts";
import { fieldNamed } from "../schema/values.ts";
import { type Condition, readCondition, type TableLookup, type Where } from "./condition.ts";
import { type Role, ROLES } from "./roles.ts";

export const BUILT_IN_VERBS = ["read", "create", "update", "delete"] as const;

/** Something that can be done to a row: one of the four built-in verbs, or your own, such as "publish". */
export type Verb = (typeof BUILT_IN_VERBS)[number] | (string & {});

/** Lets a role, and every role above it, do something to a table's rows. */
export interface Grant<T = string> {
  role: Role;
  can: Verb | readonly Verb[];
  /** The rows that it covers. All by default. */
  where?: Where<T>;
  /** The fields that it covers. All by default. */
  fields?: readonly FieldName<T>[];
  /** Covers every field but these. */
  except?: readonly FieldName<T>[];
}

/** A grant of one verb, checked against the schema. */
export interface Rule {
  role: Role;
  verb: string;
  where?: Condition;
  fields: ReadonlySet<string>;
}

/** A table with its rules. */
export interface Policy {
  table: TableMeta;
  rules: Rule[];
}

export function isBuiltInVerb(verb: string): boolean {
  return BUILT_IN_VERBS.some((builtIn) => builtIn === verb);
}

/** A misspelt option must never pass: `wher` would grant every row. */
export function requireKnownOptions(options: object, known: readonly string[], at: string): void {
  const unknown = Object.keys(options).find((name) => !known.includes(name));
  if (unknown) throw new ConfigError(`${at}: "${unknown}" is not an option. Use: ${known.join(", ")}.`);
}

export function requireFields(table: TableMeta, names: readonly string[] | undefined, at: string): void {
  const unknown = names?.find((name) => !fieldNamed(table.fields, name));
  if (unknown === undefined) return;
  const known = table.fields.map((field) => field.name).join(", ");
  throw new ConfigError(`${at}: "${unknown}" is not a field of "${table.name}", which has: ${known}.`);
}

export function readGrant(table: TableMeta, grant: Grant, tables: TableLookup, at: string): Rule[] {
  requireKnownOptions(grant, ["role", "can", "where", "fields", "except"], at);
  if (!ROLES.includes(grant.role)) throw new ConfigError(`${at}.role: use one of ${ROLES.join(", ")}.`);
  const verbs = [grant.can].flat();
  if (!verbs.every((verb) => typeof verb === "string" && /^[a-z]\w*$/i.test(verb))) {
    throw new ConfigError(`${at}.can: give a verb such as "read", or a list of verbs.`);
  }
  requireFields(table, grant.fields, `${at}.fields`);
  requireFields(table, grant.except, `${at}.except`);

  const where = "where" in grant ? readCondition(table, grant.where, tables, `${at}.where`) : undefined;
  const listed = grant.fields ?? table.fields.map((field) => field.name);
  const covered = listed.filter((name) => !grant.except?.includes(name));
  return verbs.map((verb) => ({
    role: grant.role,
    verb,
    where,
    // A row's `_key` shows its key, so whoever reads the row reads that.
    fields: new Set(verb === "read" ? [...table.primaryKey, ...covered] : covered),
  }));
}

/** The tables whose read rules a condition applies. */
function rulesConsulted(condition: Condition, policies: ReadonlyMap<string, Policy>): string[] {
  switch (condition.type) {
    case "all":
    case "any":
      return condition.of.flatMap((part) => rulesConsulted(part, policies));
    case "not":
      return rulesConsulted(condition.of, policies);
    case "through":
      return condition.where === "readable"
        ? [condition.key.table]
        : rulesConsulted(condition.where, policies);
    case "sql":
      return condition.sql.consults(policies);
    case "referencedBy":
      return [condition.table];
    default:
      return [];
  }
}

/** Read rules that depend on each other could never be written as SQL. */
export function requireNoCircularRules(policies: ReadonlyMap<string, Policy>): void {
  const cleared = new Set<string>();
  function visit(name: string, path: string[]): void {
    if (path.includes(name)) {
      throw new ConfigError(
        `Read rules depend on each other: ${[...path, name].join(" → ")}. Use "matches" in one of them.`,
      );
    }
    if (cleared.has(name)) return;
    for (const { verb, where } of policies.get(name)?.rules ?? []) {
      if (verb === "read" && where)
        for (const next of rulesConsulted(where, policies)) visit(next, [...path, name]);
    }
    cleared.add(name);
  }
  for (const name of policies.keys()) visit(name, []);
}
