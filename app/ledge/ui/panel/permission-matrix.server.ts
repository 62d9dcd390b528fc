import { describeCondition } from "../../core/access/describe.ts";
import type { Rule } from "../../core/access/policy.ts";
import { rightsOf } from "../../core/access/rights.ts";
import { type Role, ROLES } from "../../core/access/roles.ts";
import type { Model, Models } from "../../core/data/model.ts";
import { listOf } from "../../core/schema/counts.ts";
import { humanize, inSentence } from "../../core/schema/names.ts";

/** Verbs that a role holds on the same rows and fields, in words. */
export interface Permission {
  verbs: string;
  rows?: string;
  fields?: string;
  /** It comes from a role below. */
  inherited: boolean;
}

function describeFields({ table }: Model, rule: Rule): string | undefined {
  const relevant = table.fields.filter((field) =>
    rule.verb === "read" ? !table.primaryKey.includes(field.name) : !field.generated,
  );
  const labels = (isCovered: boolean): string[] =>
    relevant.filter(({ name }) => rule.fields.has(name) === isCovered).map(({ label }) => inSentence(label));
  const [covered, left] = [labels(true), labels(false)];
  if (left.length === 0 || rule.verb === "delete") return undefined;
  return left.length < covered.length
    ? `all fields but ${listOf(left)}`
    : `only ${listOf(covered) || "the key"}`;
}

function describeRows(models: Models, { table }: Model, { scope, where }: Rule): string | undefined {
  const parts = [
    scope && `with the scope ${scope.name}`,
    where && `where ${describeCondition(table, where, (name) => models.get(name)?.table)}`,
  ];
  return parts.filter(Boolean).join(", ") || undefined;
}

function permissionsOf(models: Models, model: Model, role: Role): Permission[] {
  // Each scope alone, and for one team alone: held together, a wide grant would hide a narrow one.
  const scopes = model.rules.flatMap(({ scope }) =>
    scope ? [[{ name: scope.name, teamId: scope.perTeam ? "a team" : null }]] : [],
  );
  const user = { id: "", name: "", email: "", teamId: null };
  const standings = [[], ...scopes].map((held) =>
    rightsOf(model, { user: role === "visitor" ? null : { ...user, role, scopes: held } }),
  );
  const rules = new Set(standings.flatMap((rights) => rights.verbs.flatMap((verb) => rights.rules(verb))));
  const described = [...rules].map((rule) => ({
    verb: rule.verb,
    rows: describeRows(models, model, rule),
    fields: describeFields(model, rule),
    inherited: rule.role !== role,
  }));
  const alike = Map.groupBy(described, ({ rows, fields, inherited }) =>
    JSON.stringify([rows, fields, inherited]),
  );
  return [...alike.values()].flatMap((group) =>
    group.slice(0, 1).map(({ rows, fields, inherited }) => {
      const verbs = [...new Set(group.map(({ verb }) => humanize(verb)))].join(", ");
      return { verbs, rows, fields, inherited };
    }),
  );
}

/** Roles by tables, from the same rules that reads and writes obey. */
export function permissionMatrix(
  models: Models,
): { name: string; label: string; byRole: Record<string, Permission[]> }[] {
  return [...models.values()]
    .map((model) => ({
      name: model.table.name,
      label: model.table.label,
      byRole: Object.fromEntries(ROLES.map((role) => [role, permissionsOf(models, model, role)])),
    }))
    .toSorted((a, b) => a.label.localeCompare(b.label));
}
