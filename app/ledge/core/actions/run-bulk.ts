import type { Ledge } from "../http/context.ts";
import { compose, op, type Write } from "../data/operations.ts";
import { ReadSet } from "../data/read/read-set.ts";
import { readSelection, type Selection } from "../data/read/selection.ts";
import { forbidden, requireModel } from "../data/refusals.ts";
import { decodeRowKey } from "../data/rows.ts";
import type { CommitResult } from "../data/write/commit.ts";
import { countOf } from "../schema/counts.ts";
import { LedgeError } from "../schema/errors.ts";
import { badQuery } from "../schema/query.ts";
import type { Row } from "../schema/types.ts";
import { orderOutcomes } from "./bulk-order.ts";
import { readInput, requireAction, splitOutcome } from "./run-action.ts";

/** What to do to each selected row. */
export type BulkChange =
  | { set: Record<string, unknown> }
  | { delete: true }
  | { action: string; input: Record<string, unknown> };

async function runOnRows(
  ledge: Ledge,
  table: string,
  { rows, selected }: { rows: Row[]; selected: ReadSet },
  name: string,
  given: Record<string, unknown>,
): Promise<CommitResult> {
  const { info, rule, model, options } = requireAction(ledge, name);
  if (!info.onRow || info.table !== table) throw badQuery(`"${name}" is not an action on rows of ${table}.`);
  const among = (count: number): string => `${count} of these ${countOf(rows.length, model.table, true)}`;
  const denied = rows.filter((row) => row._actions[name] === undefined);
  if (denied.length > 0)
    throw forbidden(ledge.db.context.caller, `You may not use "${info.label}" on ${among(denied.length)}.`);
  const unfit = rows.filter((row) => !row._actions[name]);
  if (unfit[0])
    throw new LedgeError(
      409,
      `"${info.label}" does not apply to ${among(unfit.length)}. ${unfit[0]._label}: ${info.refusal}`,
    );

  const input = readInput(info.input, given);
  selected.forgetUses();
  const seen = selected.rows.splice(0);
  const outcomes = await Promise.all(
    rows.map(async (row, index) => {
      const reads = new ReadSet();
      reads.rows = seen.slice(index, index + 1);
      const outcome = await options.run({ ...ledge, db: ledge.db.watching(reads), input, row });
      return { reads, operations: compose(splitOutcome(outcome).operations) };
    }),
  );
  const { operations, reads } = orderOutcomes(selected, outcomes);
  const keys = rows.map((row) => decodeRowKey(model, row._key) ?? []);
  return ledge.db.commit(operations, { action: rule, keys, reads, returning: false });
}

/** Sets fields, runs an action or deletes, on all the selected rows in one commit or on none. */
export async function runBulk(
  ledge: Ledge,
  table: string,
  selection: Selection,
  change: BulkChange,
): Promise<{ commit?: string; undoable?: boolean; count: number }> {
  const selected = new ReadSet();
  const db = ledge.db.watching(selected);
  const model = requireModel(db.context, table, "read");
  const rows = await readSelection(db.context, model, selection, "action" in change ? undefined : []);
  if (rows.length === 0) return { count: 0 };
  function writeAll(write: (key: string) => Write): Promise<CommitResult> {
    // Each write has its own guard that its row still exists, so the reads need none.
    selected.rows = [];
    return db.commit(
      rows.map(({ _key }) => write(_key)),
      { returning: false },
    );
  }
  const { commit, undoable } = await ("action" in change
    ? runOnRows(ledge, table, { rows, selected }, change.action, change.input)
    : writeAll((key) => ("set" in change ? op.update(table, key, change.set) : op.delete(table, key))));
  return { commit, undoable, count: rows.length };
}
