import type { LiveEvent, Reload } from "../../../core/schema/live-events.ts";
import { matchesQuery, sortRows } from "../../../core/schema/match-rows.ts";
import { type ReadQuery, readTableQuery, type TableQuery } from "../../../core/schema/table-query.ts";
import type { Row, TableMeta, Values } from "../../../core/schema/types.ts";
import { sameValue } from "../../../core/schema/values.ts";
import type { RowKey, TableInterface } from "./interface.ts";

export interface TableRows<R = Row> {
  /** Every row that is known, by `_key`: those of the list, and those that were asked for by key. */
  index: Record<string, R | undefined>;
  /** The rows that match the query, in its order. */
  array: R[];
}

/** What the browser knows of one table, kept in step by its own calls and by live events. It knows no React. */
export class TableStore {
  state: TableRows = { index: {}, array: [] };
  private onStale: () => void = () => {};
  readonly source: TableInterface;
  private readonly meta: TableMeta;
  private readonly listeners = new Set<() => void>();
  private asked: TableQuery;
  private query: ReadQuery;
  private listed = new Map<string, Row>();
  /** Null for one that is known to be absent. */
  private readonly singles = new Map<string, Row | null>();
  /** For each call under way, what has happened to rows since it began. Its answer may be older than that. */
  private readonly calls = new Set<Map<string, Row | null>>();
  private lists = 0;

  constructor(source: TableInterface, meta: TableMeta, query: TableQuery, rows: Row[] = []) {
    this.source = source;
    this.meta = meta;
    this.asked = query;
    this.query = readTableQuery(meta, query);
    this.fill(query, rows);
  }

  readonly subscribe = (listener: () => void): (() => void) => {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  };

  /** Takes the rows of a query, such as a loader's, in place of the list. */
  fill(query: TableQuery, rows: Row[]): void {
    this.lists++;
    [this.asked, this.query] = [query, readTableQuery(this.meta, query)];
    this.listed = new Map(rows.map((row) => [row._key, row]));
    this.publish();
  }

  /** Applies the source's events until told to stop. Calls `onStale` when only a new list can tell what the rows are. */
  follow(from: { userId?: string; seq: number }, onStale: () => void): () => void {
    this.onStale = onStale;
    return this.source.subscribe((message) => this.hear(message), from);
  }

  private hear(message: LiveEvent | Reload): void {
    if (!("reload" in message)) return this.put(message.key, message.body);
    for (const key of this.singles.keys()) this.find(key).catch(() => {});
    return this.onStale();
  }

  /** Of several that overlap, the latest wins. */
  async list(query = this.asked): Promise<Row[]> {
    const call = ++this.lists;
    const [rows, meanwhile] = await this.track(this.source.list(query));
    if (call !== this.lists) return rows;
    this.fill(query, rows);
    for (const [key, row] of meanwhile) this.put(key, row);
    return rows;
  }

  async find(key: RowKey): Promise<Row | null> {
    const [row, meanwhile] = await this.track(this.source.find(key));
    const newest = meanwhile.get(String(key));
    this.singles.set(String(key), newest === undefined ? row : newest);
    this.publish();
    return row;
  }

  /** Keeps a row in the index, and current, whether or not it is in the list. */
  keep(row: Row): void {
    this.singles.set(row._key, row);
    this.publish();
  }

  /** Whether the row is in the index, or known to be absent. */
  knows(key: string): boolean {
    return this.singles.has(key) || this.listed.has(key);
  }

  create(values: Partial<Values>): Promise<Row | null> {
    return this.write(this.source.create(values));
  }

  update(key: RowKey, values: Partial<Values>, expect?: Partial<Values>): Promise<Row | null> {
    return this.write(this.source.update(key, values, expect), String(key));
  }

  async remove(key: RowKey): Promise<void> {
    await this.write(
      this.source.remove(key).then(() => null),
      String(key),
    );
  }

  private async track<T>(call: Promise<T>): Promise<[T, Map<string, Row | null>]> {
    const meanwhile = new Map<string, Row | null>();
    this.calls.add(meanwhile);
    return [await call.finally(() => this.calls.delete(meanwhile)), meanwhile];
  }

  private async write(call: Promise<Row | null>, oldKey?: string): Promise<Row | null> {
    const [row, meanwhile] = await this.track(call);
    // Once events are coming for a row, they will bring this write too, in its place.
    if (oldKey !== undefined && oldKey !== row?._key && !meanwhile.has(oldKey)) this.put(oldKey, null);
    if (row && !meanwhile.has(row._key)) this.put(row._key, row);
    return row;
  }

  private put(key: string, row: Row | null): void {
    for (const meanwhile of this.calls) meanwhile.set(key, row);
    const { meta, query, listed } = this;
    const old = listed.get(key);
    const matches = row !== null && matchesQuery(meta, query, row);
    const sorted = query.sort.map((term) => term.replace(/^-/, ""));
    const staysPut = old && matches && sorted.every((name) => sameValue(old[name], row[name]));
    // Past either edge of a window lie rows that were never loaded.
    const movesEdge = query.skip > 0 || (old !== undefined && listed.size >= query.limit);
    if (this.singles.has(key)) this.singles.set(key, row);
    if (!matches) listed.delete(key);
    else if (old || query.skip === 0) listed.set(key, row);
    this.publish();
    if (movesEdge && !staysPut) this.onStale();
  }

  private publish(): void {
    const array = sortRows(this.meta, this.query, [...this.listed.values()]).slice(0, this.query.limit);
    this.listed = new Map(array.map((row) => [row._key, row]));
    const rows = [...this.singles.values(), ...array].filter((row) => row !== null);
    const index = Object.assign(Object.create(null), Object.fromEntries(rows.map((row) => [row._key, row])));
    this.state = { index, array };
    for (const listener of this.listeners) listener();
  }
}
