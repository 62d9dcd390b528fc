import { ConfigError } from "../schema/errors.ts";
import type { FieldName } from "../schema/table-types.ts";
import type { TableMeta } from "../schema/types.ts";
import { fieldNamed } from "../schema/values.ts";
import { readCondition, type TableLookup, type Where } from "./condition.ts";
import type { Condition } from "./policy.ts";
import { directDependencies } from "./dependencies.ts";
import { type Role, ROLES } from "./roles.ts";
import { inTeamsWithScope } from "./scopes.ts";
import type { Policy, Rule } from "./policy.ts";

export const BUILT_IN_VERBS = ["read", "create", "update", "delete"] as const;

/** Something that can be done to a row: one of the four built-in verbs, or your own, such as "publish". */
export type Verb = (typeof BUILT_IN_VERBS)[number] | (string & {});

/** Lets a role, and every role above it, do something to a table's rows. */
export interface Grant<T = string> {
  role: Role;
  can: Verb | readonly Verb[];
  /** A scope that the user must also hold: globally, unless `scopeTeam` is given. */
  scope?: string;
  /** The field that names a row's team. The scope then counts for the rows of each team that it is held for. */
  scopeTeam?: FieldName<T>;
  /** The rows that it covers. All by default. */
  where?: Where<T>;
  /** The fields that it covers. All by default. */
  fields?: readonly FieldName<T>[];
  /** Covers every field but these. */
  except?: readonly FieldName<T>[];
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

function readScope(table: TableMeta, grant: Grant, at: string): { scope?: Rule["scope"]; teams?: Condition } {
  if (!("scope" in grant) && !("scopeTeam" in grant)) return {};
  const { scope: name, scopeTeam } = grant;
  if (typeof name !== "string" || name === "")
    throw new ConfigError(`${at}.scope: give a name, such as "billing".`);
  requireFields(table, scopeTeam === undefined ? [] : [scopeTeam], `${at}.scopeTeam`);
  const team = fieldNamed(table.fields, scopeTeam ?? "");
  if (!team) return { scope: { name, perTeam: false } };
  return { scope: { name, perTeam: true }, teams: { type: "sql", sql: inTeamsWithScope(name, team) } };
}

export function readGrant(table: TableMeta, grant: Grant, tables: TableLookup, at: string): Rule[] {
  requireKnownOptions(grant, ["role", "can", "scope", "scopeTeam", "where", "fields", "except"], at);
  if (!ROLES.includes(grant.role)) throw new ConfigError(`${at}.role: use one of ${ROLES.join(", ")}.`);
  const verbs = [grant.can].flat();
  if (!verbs.every((verb) => typeof verb === "string" && /^[a-z]\w*$/i.test(verb))) {
    throw new ConfigError(`${at}.can: give a verb such as "read", or a list of verbs.`);
  }
  requireFields(table, grant.fields, `${at}.fields`);
  requireFields(table, grant.except, `${at}.except`);

  const { scope, teams } = readScope(table, grant, at);
  const rows = "where" in grant ? readCondition(table, grant.where, tables, `${at}.where`) : undefined;
  const where: Condition | undefined = rows && teams ? { type: "all", of: [rows, teams] } : (rows ?? teams);
  const listed = grant.fields ?? table.fields.map((field) => field.name);
  const covered = listed.filter((name) => !grant.except?.includes(name));
  return verbs.map((verb) => ({
    role: grant.role,
    verb,
    scope,
    where,
    // A row's `_key` shows its key, so whoever reads the row reads that.
    fields: new Set(verb === "read" ? [...table.primaryKey, ...covered] : covered),
  }));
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
      const dependencies = verb === "read" && where ? directDependencies(where, policies) : [];
      for (const { table, underRules } of dependencies) if (underRules) visit(table, [...path, name]);
    }
    cleared.add(name);
  }
  for (const name of policies.keys()) visit(name, []);
}
