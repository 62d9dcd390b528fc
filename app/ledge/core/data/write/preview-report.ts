import { fromHex } from "../../schema/bytes.ts";
import type { Change } from "../../schema/types.ts";
import { and, fromJsonElement, literal, TRUE } from "../../sql/builder.ts";
import { imageRows } from "../images.ts";
import type { Model } from "../model.ts";
import { project, type Projection } from "../read/projection.ts";
import type { PackedCell } from "../read/select-list.ts";
import { from, hasKey } from "../rows.ts";
import { ACTION_GUARD, type CommitPlan } from "./plan.ts";

// D1 returns nothing of a batch that is rolled back but its error. So a preview's batch ends by writing a report of
// what it has done, and failing with that as the message. The report is hex, so that no user's text passes for an error.

export const REPORT_MARK = "ledge-preview:";
const WHOLE_REPORT = new RegExp(`${REPORT_MARK}([0-9A-F]+)\\.`);

/** How much a report lists: the rows of each table and the effects, and the bytes of all its rows. */
export interface ReportSize {
  rows: number;
  bytes: number;
}

export interface TableReport {
  /** How many rows changed, readable or not. */
  total: number;
  counts: Partial<Record<Change["event"], number>>;
  /** The key is as the log had it before the commit. The cells are there if the row can be read after it. */
  rows: [seq: number, event: Change["event"], key: string, cells: PackedCell[][] | null][];
}

export interface Report {
  /** In the order that `planReport` returned. */
  tables: TableReport[];
  effects: [kind: string, target: string, summary: string][];
  effectCounts: Record<string, number>;
}

export interface Reported {
  model: Model;
  toRow: Projection["toRow"];
}

/** One row for each row of the model that the commit has changed, however often. */
function netChanges(plan: CommitPlan, model: Model): string {
  const own = `commit_id = ${plan.commit} and +table_name = ${literal(model.table.name)}`;
  const event =
    "case when f.event = 'INSERT' then 'INSERT' when z.event = 'DELETE' then 'DELETE' else 'UPDATE' end";
  return `select f.seq, f.row_key, coalesce(f.old_key, f.row_key) as earlier_key, ${event} as event
    from (select min(seq) as earliest, max(seq) as latest from ledge_changes where ${own} group by +row_key) span
    cross join ledge_changes f on f.seq = span.earliest cross join ledge_changes z on z.seq = span.latest
    where not (f.event = 'INSERT' and z.event = 'DELETE')`;
}

/** The SQL for a model's `TableReport`, and how to read its cells. */
function reportOn(plan: CommitPlan, model: Model, size: ReportSize): Reported & { json: string } {
  const { rules } = plan;
  const row = rules.open(model.table.name);
  const { select, toRow } = project(rules, row);
  const isReadable = rules.allows(row, "read");
  const live = `${from(row)} where ${and([hasKey(row, (index) => fromJsonElement("n.row_key", index)), isReadable])}`;
  const deleted = `ledge_changes l where l.seq = n.seq and exists (select 1 from ${imageRows(model, "l", "before")} ${row.alias} where ${isReadable})`;
  const isCounted =
    isReadable === TRUE
      ? TRUE
      : `iif(n.event = 'DELETE', exists (select 1 from ${deleted}), exists (select 1 from ${live}))`;
  const counts = `select json_group_object(event, amount) from (select n.event, count(*) as amount from ledge_net n where ${isCounted} group by 1)`;
  const entry = `'[' || n.seq || ',"' || n.event || '",' || json_quote(n.earlier_key || '') || ',' || coalesce((select ${select.toJson()} from ${live}), 'null') || ']'`;
  const entries = `select n.seq, ${entry} as entry from (select * from ledge_net order by seq limit ${size.rows}) n limit -1`;
  const rows = `select group_concat(entry) from (select entry, sum(octet_length(entry)) over (order by seq) as bytes from (${entries})) where bytes <= ${size.bytes}`;
  const json = `with ledge_net as materialized (${netChanges(plan, model)})
    select '{"total":' || (select count(*) from ledge_net) || ',"counts":' || (${counts}) || ',"rows":[' || coalesce((${rows}), '') || ']}'`;
  return { model, toRow, json };
}

/** Ends a plan with the statements that report on it and roll it back. Returns the tables that the report is on. */
export function planReport(plan: CommitPlan, { rows, bytes }: ReportSize): Reported[] {
  const models = [...plan.loggedIn].filter((model) => plan.rules.rights(model).may("read"));
  const tables = models.map((model) => reportOn(plan, model, { rows, bytes: bytes / models.length }));
  // One statement for all the tables could be too long for D1. Their parts wait in rows that the rollback removes.
  const keys = tables.map(({ json }, index) => {
    const key = `${REPORT_MARK}${plan.id} ${String(index).padStart(4, "0")}`;
    plan.add(
      `insert into ledge_requests (key, id, commit_id, at, answer) values (${plan.rules.sql.bind(key)}, '', '', 0, (${json}))`,
    );
    return key;
  });
  const parts = `select group_concat(answer, ',' order by key) from ledge_requests where key in ${plan.rules.sql.bindList(keys)}`;
  const queued = `ledge_outbox where state = 'pending' and created_at = ${plan.at} and commit_id = ${plan.commit}`;
  const effects = `select json_group_array(json_array(kind, target, summary)) from (select kind, target, summary from ${queued} order by rowid limit ${rows})`;
  const effectCounts = `select json_group_object(kind, amount) from (select kind, count(*) as amount from ${queued} group by +kind)`;
  const report = `'{"tables":[' || coalesce((${parts}), '') || '],"effects":' || (${effects}) || ',"effectCounts":' || (${effectCounts}) || '}'`;
  plan.add(`select json_extract('{}', '${REPORT_MARK}' || hex(${report}) || '.')`);
  // The statement above always fails. This one makes sure of the rollback even so.
  plan.guard([[TRUE, "rehearsed"]], ACTION_GUARD);
  return tables;
}

/** The report in an error's message, unless that was cut short. */
export function readReport(message: string): Report | undefined {
  const hex = WHOLE_REPORT.exec(message)?.[1];
  return hex === undefined ? undefined : JSON.parse(new TextDecoder().decode(fromHex(hex)));
}
