import { ConfigError } from "../schema/errors.ts";
import type { Registry } from "../schema/registry.ts";
import type { FieldName } from "../schema/table-types.ts";
import type { TableMeta } from "../schema/types.ts";
import { fieldNamed } from "../schema/values.ts";
import { readCondition, type TableLookup, type Where } from "./condition.ts";
import { allRoles, requireKnownRole } from "./define-roles.ts";
import { readPer } from "./held-for.ts";
import type { Holding } from "./holding.ts";
import { requireKnownOptions } from "./known-options.ts";
import type { Condition, Rule } from "./policy.ts";
import type { Role } from "./roles.ts";

export const BUILT_IN_VERBS = ["read", "create", "update", "delete"] as const;

/** Something that can be done to a row: one of the four built-in verbs, or your own, such as "publish". */
export type Verb = (typeof BUILT_IN_VERBS)[number] | (string & {});

/** Lets a role, and every role that holds it, do something to a table's rows. */
export interface Grant<T = string> {
  role: Role;
  /** The reference, or path of references, to a row's place. The grant then covers the places that the role is held for. */
  per?: FieldName<T> | `${FieldName<T>}.${string}`;
  /** Leaves out the readers whose roles keep them from the panel. */
  panelOnly?: boolean;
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

const GRANT_OPTIONS = ["role", "can", "per", "panelOnly", "scope", "scopeTeam", "where", "fields", "except"];

export function isBuiltInVerb(verb: string): boolean {
  return BUILT_IN_VERBS.some((builtIn) => builtIn === verb);
}

export function requireFields(table: TableMeta, names: readonly string[] | undefined, at: string): void {
  const unknown = names?.find((name) => !fieldNamed(table.fields, name));
  if (unknown === undefined) return;
  const known = table.fields.map((field) => field.name).join(", ");
  throw new ConfigError(`${at}: "${unknown}" is not a field of "${table.name}", which has: ${known}.`);
}

/** The scope that a grant asks for, and the rows that it then covers. */
function readScope(table: TableMeta, grant: Grant, at: string): { scope: Holding[]; rows?: Condition } {
  if (!("scope" in grant) && !("scopeTeam" in grant)) return { scope: [] };
  const { scope: name, scopeTeam } = grant;
  if (typeof name !== "string" || name === "")
    throw new ConfigError(`${at}.scope: give a name, such as "billing".`);
  const holding: Holding = { of: "scope", name, everywhere: scopeTeam === undefined };
  if (scopeTeam === undefined) return { scope: [holding] };
  requireFields(table, [scopeTeam], `${at}.scopeTeam`);
  return {
    scope: [holding],
    rows: { type: "held", holding, path: [], fields: [scopeTeam], affinities: ["text"] },
  };
}

/** What a grant is checked against. */
export interface Schema {
  registry: Registry;
  tables: TableLookup;
}

export function readGrant(table: TableMeta, grant: Grant, { registry, tables }: Schema, at: string): Rule[] {
  requireKnownOptions(grant, GRANT_OPTIONS, at);
  requireKnownRole(registry, grant.role, `${at}.role`);
  const verbs = [grant.can].flat();
  if (!verbs.every((verb) => typeof verb === "string" && /^[a-z]\w*$/i.test(verb))) {
    throw new ConfigError(`${at}.can: give a verb such as "read", or a list of verbs.`);
  }
  requireFields(table, grant.fields, `${at}.fields`);
  requireFields(table, grant.except, `${at}.except`);

  const { scope, rows } = readScope(table, grant, at);
  const role = registry.get(allRoles).get(grant.role);
  const conditions = [
    "where" in grant ? readCondition(table, grant.where, tables, `${at}.where`) : undefined,
    "per" in grant ? readPer(table, grant.per, role, tables, `${at}.per`) : undefined,
    rows,
  ].filter((condition) => condition !== undefined);
  const where: Condition | undefined =
    conditions.length > 1 ? { type: "all", of: conditions } : conditions[0];
  const listed = grant.fields ?? table.fields.map((field) => field.name);
  const covered = listed.filter((name) => !grant.except?.includes(name));
  const readable = covered.filter((name) => !fieldNamed(table.fields, name)?.secret);
  return verbs.map((verb) => ({
    needs: [{ of: "role", name: grant.role }, ...scope],
    panelOnly: Boolean(grant.panelOnly),
    verb,
    where,
    // A row's `_key` shows its key, so whoever reads the row reads that.
    fields: new Set(verb === "read" ? [...table.primaryKey, ...readable] : covered),
  }));
}
