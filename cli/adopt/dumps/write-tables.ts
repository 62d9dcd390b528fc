import type { DatabaseSync } from "node:sqlite";
import { messageOf } from "../../errors.ts";
import { freeName, quoteName, quoteNames } from "../../sql/names.ts";
import { printIndex, printTable } from "../../sql/print.ts";
import type { Check } from "../../sql/schema.ts";
import type { Findings } from "../loader.ts";
import { blaming, type Catalog } from "./catalog.ts";
import { lastValueOf, printCounterTrigger } from "./counters.ts";
import { shorten } from "./lexer.ts";
import { mergePartitions } from "./partitions.ts";
import { planColumns, TO_NUMBER } from "./plan-columns.ts";
import { type Plan, type PlannedTable, planTable } from "./plan-table.ts";
import type { Staging } from "./staging.ts";
import { nameTables } from "./table-names.ts";

/** A query for a table's staged rows, with the names and values that they will have. */
function selectRows({ dumped, columns }: PlannedTable, { staging }: Plan): string {
  const values = columns.flatMap(({ column, value }) =>
    column.generated ? [] : [`${value} AS ${quoteName(column.name)}`],
  );
  return `SELECT ${values.join(", ")} FROM ${staging.tableOf(dumped)}`;
}

/** The checks that every row meets. A server may have stopped enforcing one, or compare text in its own way. */
function checksMet(db: DatabaseSync, planned: PlannedTable, plan: Plan): Check[] {
  const { table } = planned;
  const rows = table.columns.reduce(
    (inner, { name, generated }) =>
      generated ? `SELECT *, ${generated.expression} AS ${quoteName(name)} FROM (${inner})` : inner,
    selectRows(planned, plan),
  );
  return table.checks.filter(({ expression }) => {
    const isBroken = db.prepare(`SELECT 1 FROM (${rows}) WHERE NOT (${expression}) LIMIT 1`).get();
    if (isBroken)
      plan.catalog.notTaken.add(`check ${shorten(expression)} of ${table.name}: some rows break it`);
    return !isBroken;
  });
}

function writeCounters(db: DatabaseSync, { table, columns, counters }: PlannedTable, plan: Plan): void {
  const key = columns.find(({ column }) => column.type === "INTEGER");
  if (key && table.primaryKey?.autoIncrement) {
    db.prepare("DELETE FROM sqlite_sequence WHERE name = ?").run(table.name);
    const highest = `SELECT ?, max(?, coalesce(max(${quoteName(key.column.name)}), 0)) FROM ${quoteName(table.name)}`;
    db.prepare(`INSERT INTO sqlite_sequence (name, seq) ${highest}`).run(table.name, lastValueOf(key, plan));
  }
  for (const counter of counters) {
    const { name } = counter.column;
    db.exec(
      printCounterTrigger(`${table.name}_${name}_counter`, table.name, name, lastValueOf(counter, plan)),
    );
  }
}

function writeTable(db: DatabaseSync, planned: PlannedTable, plan: Plan, taken: string[]): void {
  const { table, indexes } = planned;
  db.exec(printTable({ ...table, checks: checksMet(db, planned, plan) }));
  const stored = table.columns.flatMap(({ name, generated }) => (generated ? [] : [name]));
  db.exec(`INSERT INTO ${quoteName(table.name)} (${quoteNames(stored)}) ${selectRows(planned, plan)}`);
  writeCounters(db, planned, plan);
  for (const index of indexes) {
    const name = freeName(index.name, taken, "_");
    taken.push(name);
    try {
      db.exec(printIndex({ ...index, name }));
    } catch (error) {
      plan.catalog.notTaken.add(`index ${name}: ${messageOf(error)}`);
    }
  }
}

/** Creates the catalog's tables in `db` and fills them from staging. Returns what their models cannot guess. */
export function writeTables(db: DatabaseSync, catalog: Catalog, staging: Staging): Findings["choices"] {
  // NaN and Infinity stay text.
  db.function(TO_NUMBER, (text) => (text !== null && Number.isFinite(Number(text)) ? Number(text) : text));
  const tables = mergePartitions(catalog, staging);
  const planning = { catalog, staging, names: nameTables(tables, catalog) };
  const plan = {
    ...planning,
    columns: new Map(tables.map((table) => [table, blaming(table, () => planColumns(table, planning))])),
  };
  const taken = [...plan.names.values()];
  const choices = tables.map((dumped) => {
    const planned = blaming(dumped, () => planTable(dumped, plan));
    blaming(dumped, () => writeTable(db, planned, plan, taken));
    const given = planned.columns.flatMap(({ column, storage: { choice } }) =>
      choice ? [[column.name, { ...choice }] as const] : [],
    );
    return [planned.table.name, Object.fromEntries(given)] as const;
  });
  return Object.fromEntries(choices);
}
