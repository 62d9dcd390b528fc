import { isBuiltInVerb } from "../../access/grants.ts";
import { columnOf, exists, refersTo, requireField } from "../../access/rule-compiler.ts";
import { and, FALSE, literal, not, or, TRUE } from "../../access/sql.ts";
import { loggedKey } from "../images.ts";
import { from } from "../rows.ts";
import { checkRow, firstFailing } from "../write/plan.ts";
import type { Reversal } from "./reversal.ts";

type Check = Parameters<typeof firstFailing>[0][number];

/** Whether the caller still holds, on this row, the verb under which it was changed. */
function holdsVerb(reversal: Reversal): string {
  const {
    plan: { rules },
    run: [{ event, cascaded, verb, action }],
    model,
    row,
  } = reversal;
  if (cascaded || (rules.caller.user?.role === "admin" && !model.options.restrictAdmins)) return TRUE;
  // An action's writes to other tables were authorised by its verb on its own.
  const home = [...rules.models.values()].find(({ actions }) => actions.some(({ name }) => name === action));
  if (home && home !== model) return rules.rights(home).may(verb) ? TRUE : FALSE;

  const verbs =
    action && isBuiltInVerb(verb)
      ? [{ INSERT: "create", UPDATE: "update", DELETE: "delete" }[event]]
      : [verb];
  const holds = (source = row): string => or(verbs.map((one) => rules.allows(source, one)));
  if (event === "DELETE") return reversal.formerly(holds);
  if (event === "INSERT") return holds();
  // A verb of the owner's, such as publish, often holds only on the row as it was.
  if (!isBuiltInVerb(verb)) return and([rules.allows(row, "read"), or([holds(), reversal.formerly(holds)])]);
  const given = reversal.fields.filter((field) => !field.generated);
  return and([
    holds(),
    ...given.map((field) => or([rules.allows(row, "update", field.name), not(reversal.altered(field))])),
  ]);
}

function forbidden(reversal: Reversal): Check {
  const { plan, model, run } = reversal;
  const guarded = plan.rules.caller.user?.role === "admin" ? [] : (model.options.adminOnlyFields ?? []);
  const touches = guarded.map((name) =>
    run[0].event === "UPDATE" ? reversal.altered(requireField(model.table, name)) : TRUE,
  );
  return [or([not(holdsVerb(reversal)), ...touches]), "forbidden"];
}

/** Whether rows outside the stage refer to what reverting would remove, and would go or change with it. */
function hasDependents(reversal: Reversal): string {
  const { plan, model, row, run, stage } = reversal;
  const removesRow = run[0].event === "INSERT";
  return or(
    model.referencedBy.map(({ child, key }) => {
      const other = plan.rules.open(child.table.name);
      const moves = or(key.references.map((name) => reversal.altered(requireField(model.table, name))));
      const alongside = stage
        .filter(({ table }) => removesRow && table === child.table.name)
        .map(({ rowKey }) => rowKey);
      const isInRun =
        alongside.length > 0 ? `${loggedKey(other)} in ${plan.rules.sql.bindList(alongside)}` : FALSE;
      return and([
        removesRow ? TRUE : moves,
        `exists (select 1 from ${from(other)} where ${and([refersTo(other, key, row), not(isInRun)])})`,
      ]);
    }),
  );
}

/** Before a run is reverted: the caller may, and nothing that happened since would be lost. */
export function guardReversal(reversal: Reversal, index: number): void {
  const { plan, model, row, run, inRun } = reversal;
  const { event } = run[0];
  const laterRow = `exists (select 1 from ledge_changes n where n.table_name = ${literal(model.table.name)} and n.row_key = c.row_key and n.seq > c.seq and n.commit_id <> c.commit_id and n.event = 'INSERT' and not n.is_undo)`;
  const found = `${from(row)} where ${reversal.isRow()}`;
  if (event === "DELETE") {
    const checks = firstFailing([
      forbidden(reversal),
      [or([laterRow, `exists (select 1 from ${found})`]), "reused"],
    ]);
    plan.guard(checks, index, `ledge_changes c where ${inRun}`);
    return;
  }
  const edits = reversal.fields
    .filter((field) => !reversal.isStamp(field))
    .map((field): Check => [
      and([event === "UPDATE" ? reversal.altered(field) : TRUE, not(reversal.isAsLeft(field))]),
      "conflict",
      model.table.fields.indexOf(field),
    ]);
  const checks = firstFailing([
    forbidden(reversal),
    [laterRow, "reused"],
    ...edits,
    [hasDependents(reversal), "referenced"],
  ]);
  plan.guard(checkRow(found, checks, "missing"), index, `ledge_changes c where ${inRun}`);
}

/** After all runs: what came back refers to rows that exist, and meets its model's checks. */
export function guardRestored(reversal: Reversal, index: number): void {
  const { plan, model, row, run } = reversal;
  if (run[0].event === "INSERT") return;
  const cameBack = (names: string[]): string =>
    run[0].event === "DELETE"
      ? TRUE
      : or(names.map((name) => reversal.altered(requireField(model.table, name))));
  const references = model.table.foreignKeys.map((key, at): Check => {
    const parent = plan.rules.open(key.table);
    const isSet = key.fields.map((name) => `${columnOf(row, name)} is not null`);
    return [
      and([cameBack(key.fields), ...isSet, not(exists(parent, refersTo(row, key, parent)))]),
      "reference",
      at,
    ];
  });
  const checks = model.checks.map(({ field, where }, at): Check => {
    const applies =
      run[0].event === "DELETE" ? `${columnOf(row, field)} is not null` : cameBack([field.name]);
    return [and([applies, not(plan.rules.condition(row, where))]), "check", at];
  });
  if (references.length + checks.length === 0) return;
  plan.guard(
    firstFailing([...references, ...checks]),
    index,
    reversal.joined("coalesce(c.old_key, c.row_key)"),
  );
}
