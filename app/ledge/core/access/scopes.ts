import type { FieldMeta } from "../schema/types.ts";
import { SqlCondition } from "./policy.ts";
import { quote, TRUE } from "../sql/builder.ts";

/** The rows whose `field` names a team for which the caller holds a scope. A global one covers them all. */
export function inTeamsWithScope(scope: string, field: FieldMeta): SqlCondition {
  return new SqlCondition("they hold that scope for its team", (rules, row) => {
    const teams = (rules.caller.user?.scopes ?? [])
      .filter(({ name }) => name === scope)
      .map(({ teamId }) => teamId);
    return teams.includes(null)
      ? TRUE
      : `${row.alias}.${quote(field.column)} in ${rules.sql.bindList(teams)}`;
  });
}
