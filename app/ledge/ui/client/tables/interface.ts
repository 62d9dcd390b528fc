import type { LiveEvent, Reload } from "../../../core/schema/live-events.ts";
import type { TableQuery } from "../../../core/schema/table-query.ts";
import type { DrizzleTable, RowOf, ValuesOf, WritableOf } from "../../../core/schema/table-types.ts";

/** A row's `_key`, or a plain integer key. */
export type RowKey = string | number;

/** One table's rows, wherever they are kept. A refusal is a `LedgeError` with the API's status. */
export interface TableInterface<T = string> {
  /** Null if there is no such row. */
  find(key: RowKey): Promise<RowOf<T> | null>;
  list(query?: TableQuery<T>): Promise<RowOf<T>[]>;
  /** A write gives the row as it now stands, or null if the viewer may not read it. */
  create(values: WritableOf<T>): Promise<RowOf<T> | null>;
  /** If a field in `expect` holds another value by now, it is a conflict. */
  update(key: RowKey, values: WritableOf<T>, expect?: Partial<ValuesOf<T>>): Promise<RowOf<T> | null>;
  remove(key: RowKey): Promise<void>;
  /** Calls `listener` with everyone's changes, and returns how to stop. `from` says what the page was loaded with. */
  subscribe(
    listener: (message: LiveEvent<RowOf<T>> | Reload) => void,
    from?: { userId?: string; seq: number },
  ): () => void;
}

/** Gives the interface of any table. */
export type InterfaceSource = <T extends DrizzleTable>(table: T) => TableInterface<T>;

/** An implementation works on plain rows. Its table types them for the caller. */
export function sourceOf(open: (table: DrizzleTable) => TableInterface): InterfaceSource;
export function sourceOf(open: (table: DrizzleTable) => unknown): unknown {
  return open;
}
