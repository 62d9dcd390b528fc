import type { SqlBuilder } from "../../sql/builder.ts";
import type { Row, Stored } from "../../schema/types.ts";
import type { Model } from "../model.ts";
import type { ReadContext } from "./read-context.ts";
import type { Projection } from "./projection.ts";

/** A row as it was read, and which of its properties the reader has looked at. */
export interface SeenRow {
  context: ReadContext;
  model: Model;
  projection: Projection;
  cells: Stored[];
  used: Set<string>;
}

/** A count, or which rows a query found. */
export interface SeenResult {
  model: Model;
  sql: SqlBuilder;
  /** A SELECT of one value, named `result`, and what it gives as long as nothing has changed. */
  recheck: () => [select: string, seen: Stored];
}

/** A copy of an object that adds to `used` the name of each property that is read. */
export function watchProperties<T extends object>(object: T, used: Set<string>): T {
  const watched = { ...object };
  for (const name of Object.keys(object)) {
    // Getters, because `structuredClone` refuses a Proxy.
    Object.defineProperty(watched, name, {
      get() {
        used.add(name);
        return Reflect.get(object, name);
      },
      set(value) {
        Reflect.set(object, name, value);
      },
    });
  }
  return watched;
}

/** What an action or a workflow's step has read. D1 has no open transactions, so its commit checks all this again. */
export class ReadSet {
  rows: SeenRow[] = [];
  results: SeenResult[] = [];

  /** Only the fields that the code looks at are checked, so that an edit to another field is no conflict. */
  watch(row: Row, seen: Omit<SeenRow, "used">): Row {
    const used = new Set<string>();
    this.rows.push({ ...seen, used });
    return watchProperties(row, used);
  }

  /** Call it before handing rows on, so that the kit's own look at them does not count. */
  forgetUses(): void {
    for (const { used } of this.rows) used.clear();
  }

  clear(): void {
    this.rows = [];
    this.results = [];
  }
}

export interface WatchedContext extends ReadContext {
  /** Set while an action or a workflow's step runs. */
  reads?: ReadSet;
}

/** Makes a `Row` of a result, and notes it if the caller's reads are being watched. */
export function rowOf(context: WatchedContext, model: Model, projection: Projection, cells: Stored[]): Row {
  const row = projection.toRow(cells);
  return context.reads?.watch(row, { context, model, projection, cells }) ?? row;
}

/** Counts the rows of `source`, a FROM clause, and notes that number if the caller's reads are being watched. */
export async function readCount(
  context: WatchedContext,
  model: Model,
  sql: SqlBuilder,
  source: string,
): Promise<number> {
  const select = `select count(*) as result from ${source}`;
  const [counted] = await context.connection.read(sql.statement(select));
  const total = Number(counted?.result);
  context.reads?.results.push({ model, sql, recheck: () => [select, total] });
  return total;
}
