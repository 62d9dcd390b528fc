import { is, SQL } from "drizzle-orm";
import { columnOf } from "../../access/rule-compiler.ts";
import { quote } from "../../access/sql.ts";
import { sqlText } from "../../schema/introspect-field.ts";
import type { FieldMeta } from "../../schema/types.ts";
import { toStored } from "../../schema/values.ts";
import { hasColumn } from "../images.ts";
import { StepLog } from "../write/log.ts";
import type { Reversal } from "./reversal.ts";

function defaultOf({ plan, model }: Reversal, field: FieldMeta): string {
  const declared: unknown = model.columns.get(field.name)?.default;
  return is(declared, SQL)
    ? `(${sqlText(declared)})`
    : plan.rules.sql.bind(toStored(field, field.default ?? null));
}

function putBack(reversal: Reversal, log: StepLog, op: string): void {
  const { plan, model, fields, inRun, run } = reversal;
  // A column that was added after the delete gets its default.
  const values = fields.map(
    (field) =>
      `iif(${hasColumn(field, "c", "before")}, ${reversal.was(field)}, ${defaultOf(reversal, field)})`,
  );
  const isKeyless = model.table.primaryKey.length === 0;
  const columns = [...fields.map(({ column }) => quote(column)), ...(isKeyless ? ["_rowid_"] : [])];
  const selected = [...values, ...(isKeyless ? ["c.row_key ->> 0"] : [])];
  log.created(model, op, "c.row_key", `ledge_changes c where ${inRun}`, run[0].cascaded === 1);
  plan.add(
    `insert into ${quote(model.table.name)} (${columns.join(", ")}) select ${selected.join(", ")} from ledge_changes c where ${inRun}`,
  );
  log.finish([model]);
}

function setBack(reversal: Reversal, log: StepLog, op: string): void {
  const { plan, model, row, fields, inRun, run } = reversal;
  const goesBack = (field: FieldMeta): string =>
    `${reversal.altered(field)}${reversal.isStamp(field) ? ` and ${reversal.isAsLeft(field)}` : ""}`;
  // Setting a key to itself would still wake the triggers that watch it.
  const written = fields.filter((field) => !field.fixed);
  const newValues = new Map(
    written.map((field) => [
      field,
      `iif(${goesBack(field)}, ${reversal.was(field)}, ${columnOf(row, field)})`,
    ]),
  );
  log.before({
    row,
    event: "UPDATE",
    source: reversal.joined(),
    op,
    cascaded: run[0].cascaded === 1,
    newValues,
  });
  log.keepLargeValues();
  const assignments = [...newValues].map(([field, value]) => `${quote(field.column)} = ${value}`);
  plan.add(
    `update ${quote(model.table.name)} as ${row.alias} set ${assignments.join(", ")} from ledge_changes c where ${inRun} and ${reversal.isRow()}`,
  );
  log.finish([model]);
}

function logRemoval(reversal: Reversal, log: StepLog, op: string): void {
  const { row, run } = reversal;
  log.before({ row, event: "DELETE", source: reversal.joined(), op, cascaded: run[0].cascaded === 1 });
  log.keepLargeValues();
}

function takeOut(reversal: Reversal): void {
  const { plan, model, row } = reversal;
  const isKeyless = model.table.primaryKey.length === 0;
  const key = isKeyless ? "_rowid_" : model.keyFields.map(({ column }) => quote(column)).join(", ");
  const found = model.keyFields.map((field) => columnOf(row, field)).join(", ");
  plan.add(
    `delete from ${quote(model.table.name)} where (${key}) in (select ${found} from ${reversal.joined()})`,
  );
}

function revertRun(reversal: Reversal): void {
  const { plan, run } = reversal;
  const ops = run.map(({ op }) => op).toSorted((a, b) => a - b);
  // Each change keeps its operation's number, so that what an undo removes can be restored by itself too.
  const log = new StepLog(plan, `${ops[0]} and ${ops.at(-1)}`, run[0].verb);
  const write = { DELETE: putBack, UPDATE: setBack, INSERT: logRemoval }[run[0].event];
  write(reversal, log, "c.op");
}

/** Writes a stage's rows back from their images, and logs that as the undo's own changes. */
export function revert(stage: Reversal[]): void {
  for (const reversal of stage) revertRun(reversal);
  // Only once all are logged, since removing one can cascade to the others.
  for (const reversal of stage) if (reversal.run[0].event === "INSERT") takeOut(reversal);
}
