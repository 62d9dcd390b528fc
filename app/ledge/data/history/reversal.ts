import { columnOf } from "../../access/rule-compiler.ts";
import { fromJsonElement } from "../../access/sql.ts";
import type { FieldMeta } from "../../schema/types.ts";
import { hasColumn, imageColumns, imageValue } from "../images.ts";
import type { Model, Source } from "../model.ts";
import { from, hasKey } from "../rows.ts";
import type { Plan } from "../write/plan.ts";
import type { Logged, Run } from "./runs.ts";

/** The SQL with which a run is checked and reverted. Its changes are `c`, and the rows that they wrote are `row`. */
export class Reversal {
  readonly plan: Plan;
  readonly run: Run;
  readonly model: Model;
  readonly row: Source;
  /** The fields that can be written, which computed columns cannot. */
  readonly fields: FieldMeta[];
  /** Matches the run's changes. */
  readonly inRun: string;

  /** The changes that are reverted at the same time, its own included. */
  readonly stage: Logged[];

  constructor(plan: Plan, run: Run, stage: Run[]) {
    this.stage = stage.flat();
    const [first] = run;
    this.plan = plan;
    this.run = run;
    this.row = plan.rules.open(first.table);
    this.model = this.row.model;
    this.fields = this.model.table.fields.filter(({ name }) => !this.model.columns.get(name)?.generated);
    this.inRun = `c.seq in ${plan.rules.sql.bindList(run.map(({ seq }) => seq))}`;
  }

  /** Matches the row that a change left. */
  isRow(row = this.row, key = "c.row_key"): string {
    return hasKey(row, (index) => fromJsonElement(key, index));
  }

  /** The changes, joined to their rows as they stand now. */
  joined(key?: string): string {
    return `ledge_changes c cross join ${from(this.row)} where ${this.inRun} and ${this.isRow(this.row, key)}`;
  }

  was(field: FieldMeta): string {
    return imageValue(field, "c", "before");
  }

  /** Whether the change altered a field. */
  altered(field: FieldMeta): string {
    return `(${this.was(field)} is not ${imageValue(field, "c", "after")})`;
  }

  /** Whether a field still holds what the change left. One that was added to the table since holds nothing of it. */
  isAsLeft(field: FieldMeta): string {
    return `(${columnOf(this.row, field)} is ${imageValue(field, "c", "after")} collate binary or not ${hasColumn(field, "c", "after")})`;
  }

  /** Whether the row, as it was before the change, meets a condition. */
  formerly(condition: (row: Source) => string): string {
    const row = this.plan.rules.open(this.model.table.name);
    return `exists (select 1 from (select ${imageColumns(this.model, "c", "before")}) ${row.alias} where ${condition(row)})`;
  }

  /** Stamps move with every write, so a later one says nothing about lost edits. */
  isStamp(field: FieldMeta): boolean {
    return Boolean(this.model.columns.get(field.name)?.onUpdateFn);
  }
}
