import type { Ledge } from "../context/context.ts";
import { compose, op, type Operation } from "../data/operations.ts";
import { readSelection, type Selection } from "../data/read/selection.ts";
import { forbidden, requireModel } from "../data/refusals.ts";
import { decodeRowKey } from "../data/rows.ts";
import { countOf } from "../schema/counts.ts";
import { LedgeError } from "../schema/errors.ts";
import { badQuery } from "../schema/query.ts";
import type { Row } from "../schema/types.ts";
import { readInput, requireAction, splitOutcome } from "./run-action.ts";

/** What to do to each selected row. */
export type BulkChange =
  | { set: Record<string, unknown> }
  | { delete: true }
  | { action: string; input: Record<string, unknown> };

/** Every row's first operation, then every row's second, so that like ones stand together and share their statements. */
function interleave(byRow: Operation[][]): Operation[] {
  const longest = byRow.reduce((most, operations) => Math.max(most, operations.length), 0);
  return Array.from({ length: longest }, (_, index) =>
    byRow.flatMap((operations) => operations[index] ?? []),
  ).flat();
}

async function runOnRows(
  ledge: Ledge,
  table: string,
  rows: Row[],
  name: string,
  given: Record<string, unknown>,
): Promise<string> {
  const { info, rule, model, options } = requireAction(ledge, name);
  if (!info.onRow || info.table !== table) throw badQuery(`"${name}" is not an action on rows of ${table}.`);
  const among = (count: number): string => `${count} of these ${countOf(rows.length, model.table, true)}`;
  const denied = rows.filter((row) => row._actions[name] === undefined);
  if (denied.length > 0)
    throw forbidden(ledge.db.reach.caller, `You may not use "${info.label}" on ${among(denied.length)}.`);
  const unfit = rows.filter((row) => !row._actions[name]);
  if (unfit[0])
    throw new LedgeError(
      409,
      `"${info.label}" does not apply to ${among(unfit.length)}. ${unfit[0]._label}: ${info.refusal}`,
    );

  const input = readInput(info.input, given);
  const byRow = await Promise.all(
    rows.map(async (row) => compose(splitOutcome(await options.run({ ...ledge, input, row })).operations)),
  );
  const keys = rows.map((row) => decodeRowKey(model, row._key) ?? []);
  return (await ledge.db.commit(interleave(byRow), { action: rule, keys, returning: false })).commit;
}

/** Sets fields, runs an action or deletes, on all the selected rows in one commit or on none. */
export async function runBulk(
  ledge: Ledge,
  table: string,
  selection: Selection,
  change: BulkChange,
): Promise<{ commit?: string; count: number }> {
  const { db } = ledge;
  const rows = await readSelection(
    db.reach,
    requireModel(db.reach, table, "read"),
    selection,
    "action" in change ? undefined : [],
  );
  if (rows.length === 0) return { count: 0 };
  if ("action" in change)
    return { commit: await runOnRows(ledge, table, rows, change.action, change.input), count: rows.length };
  const writes = rows.map(({ _key }) =>
    "set" in change ? op.update(table, _key, change.set) : op.delete(table, _key),
  );
  const { commit } = await db.commit(writes, { returning: false });
  return { commit, count: rows.length };
}
