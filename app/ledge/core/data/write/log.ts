import { columnOf } from "../../access/rule-compiler.ts";
import { fromJsonElement, literal, toJsonArgument } from "../../sql/builder.ts";
import type { FieldMeta } from "../../schema/types.ts";
import { imageOf, loggedKey, type Side } from "../images.ts";
import type { Model, AliasedModel } from "../model.ts";
import { from, hasKey } from "../rows.ts";
import type { CommitPlan } from "./plan.ts";

export type ChangeEvent = "INSERT" | "UPDATE" | "DELETE";

/** Rows that are about to be written, as the parts of a SELECT. */
export interface Affected {
  row: AliasedModel;
  event: ChangeEvent;
  /** The FROM and WHERE clauses that find the rows. */
  source: string;
  op: string;
  cascaded?: boolean;
  /** The new values of fields, in case some belong to the key. */
  newValues?: ReadonlyMap<FieldMeta, string>;
  /** What is added to fields, which an undo then subtracts. */
  amounts?: ReadonlyMap<FieldMeta, string>;
  /** The SQL for the column `causes`. */
  causes?: string;
  /** The image that the rows should have afterwards. Logging it now spares `correct` a second write of each change. */
  expectedImage?: string;
}

/** In SQL: the position of the first operation that caused a derived change, or NULL for any other change. */
export function firstCause(change: string): string {
  return `(select cast(key as integer) from json_each(${change}.causes) limit 1)`;
}

/** Which of a commit's changes are one step's. */
export interface StepScope {
  /** A condition on the change under an alias. */
  matches: (alias: string) => string;
  /** The SQL for the operation's position that a failed guard reports for the change `l`. */
  blame: string;
  verb: string;
  /** Set for a step of an undo that reverts what a foreign key did. */
  cascaded?: boolean;
}

/** Writes one step's rows in the change log. Its later statements find their rows through them. */
export class StepLog {
  readonly blame: string;
  private readonly plan: CommitPlan;
  private readonly scope: StepScope;
  private readonly written = new Set<Model>();

  constructor(plan: CommitPlan, scope: StepScope) {
    this.plan = plan;
    this.scope = scope;
    this.blame = scope.blame;
  }

  /** Matches this step's changes under `alias`. The "+" keeps SQLite off the index of all the table's changes. */
  changes(alias: string, model?: Model): string {
    const inStep = `${alias}.commit_id = ${this.plan.commit} and ${this.scope.matches(alias)}`;
    return model ? `${inStep} and +${alias}.table_name = ${literal(model.table.name)}` : inStep;
  }

  /** This step's changes to a model as `l`, joined to their rows as they stand before or after the write. */
  joined(row: AliasedModel, side: Side): string {
    const key = side === "before" ? "coalesce(l.old_key, l.row_key)" : "l.row_key";
    const matches = hasKey(row, (index) => fromJsonElement(key, index));
    return `ledge_changes l cross join ${from(row)} on ${this.changes("l", row.model)} and ${matches}`;
  }

  /** The same after the write, without the rows that followed by a foreign key. */
  ownRows(row: AliasedModel): string {
    return `${this.joined(row, "after")} and l.cascaded = ${Number(this.scope.cascaded ?? false)}`;
  }

  /** True for a row that this step has not logged yet. */
  isNew(row: AliasedModel, newValues?: Affected["newValues"]): string {
    const sameRow = `s.table_name = ${literal(row.model.table.name)} and s.row_key in (${loggedKey(row)}, ${loggedKey(row, newValues)})`;
    return `not exists (select 1 from ledge_changes s where ${sameRow} and +s.commit_id = ${this.plan.commit} and ${this.scope.matches("s")})`;
  }

  /** Logs rows with their image before the write. */
  before({
    row,
    event,
    source,
    op,
    cascaded = this.scope.cascaded,
    newValues,
    amounts,
    causes = "null",
    expectedImage = "null",
  }: Affected): void {
    const movesKey = row.model.keyFields.some((field) => newValues?.has(field));
    const key = loggedKey(row, newValues);
    const oldKey = movesKey ? `nullif(${loggedKey(row)}, ${key})` : "null";
    const pairs = [...(amounts ?? [])].map(
      ([{ column }, amount]) => `${literal(column)}, ${toJsonArgument(amount)}`,
    );
    const added = pairs.length > 0 ? `json_object(${pairs.join(", ")})` : "null";
    if (event === "DELETE") this.plan.deletedFrom.add(row.model);
    this.insert(
      row.model,
      event,
      `${op}, ${key}, ${oldKey}, ${Number(cascaded ?? false)}, ${added}, ${causes}, ${imageOf(row)}, ${expectedImage} from ${source}`,
    );
  }

  /** Logs new rows. Without an `image`, `finish` adds it. */
  created(model: Model, op: string, key: string, source: string, image = "null"): void {
    this.insert(
      model,
      "INSERT",
      `${op}, ${key}, null, ${Number(this.scope.cascaded ?? false)}, null, null, null, ${image} from ${source}`,
    );
  }

  /** Call it just before the write, to keep the values that were too large for the images. */
  keepLargeValues(side: Side = "before", models: Iterable<Model> = this.written): void {
    for (const model of models) {
      const row = this.plan.rules.open(model.table.name);
      const byName = model.table.fields.map(
        (field) => `when ${literal(field.column)} then ${columnOf(row, field)}`,
      );
      this.plan.add(
        `insert or ignore into ledge_change_values (seq, side, column_name, value) select l.seq, '${side}', j.key, case j.key ${byName.join(" ")} end from ${this.joined(row, side)} cross join json_each(l.${side}) j where instr(l.${side}, ':{}') and j.type = 'object'`,
      );
    }
  }

  /** Call it after the write, to add the images of the rows that are still there. */
  finish(models: Iterable<Model>): void {
    for (const model of models) {
      const row = this.plan.rules.open(model.table.name);
      const matches = hasKey(row, (index) => fromJsonElement("l.row_key", index));
      this.plan.add(
        `update ledge_changes as l set (row_key, after) = (select ${loggedKey(row)}, ${imageOf(row)} from ${from(row)} where ${matches}) where ${this.changes("l", model)} and l.event <> 'DELETE' and l.after is null and exists (select 1 from ${from(row)} where ${matches})`,
      );
      this.keepLargeValues("after", [model]);
    }
  }

  /** In place of `finish` after an `expectedImage`, which a trigger or a computed column may have made wrong. */
  correct(model: Model): void {
    const row = this.plan.rules.open(model.table.name);
    const actual = `select l.seq, ${imageOf(row)} as image from ${this.joined(row, "after")} limit -1`;
    this.plan.add(
      `update ledge_changes set after = o.image from (${actual}) o where ledge_changes.seq = o.seq and after is not o.image`,
    );
    this.keepLargeValues("after", [model]);
  }

  /** The models that this step has logged rows of. */
  models(): Model[] {
    return [...this.written];
  }

  private insert(model: Model, event: ChangeEvent, rest: string): void {
    const { rules, commit, at, action, isUndo } = this.plan;
    const { user, impersonator } = rules.caller;
    const who = [user?.id, user?.name, impersonator?.id, impersonator?.name, action?.name].map((value) =>
      value === undefined ? "null" : rules.sql.bind(value),
    );
    this.written.add(model);
    this.plan.loggedIn.add(model);
    this.plan.add(
      `insert into ledge_changes (commit_id, at, actor_id, actor_name, impersonator_id, impersonator_name, action, is_undo, verb, table_name, event, op, row_key, old_key, cascaded, added, causes, before, after) select ${commit}, ${at}, ${who.join(", ")}, ${Number(isUndo)}, ${literal(this.scope.verb)}, ${literal(model.table.name)}, '${event}', ${rest}`,
    );
  }
}
