import { createContext, type ReactElement, type ReactNode, use, useEffect } from "react";
import type { Problem } from "../../../core/schema/errors.ts";
import { tableNameOf } from "../../../core/schema/introspect.ts";
import type { DrizzleTable, RowOf, ValuesOf, WritableOf } from "../../../core/schema/table-types.ts";
import type { Row } from "../../../core/schema/types.ts";
import { useLatest } from "../hooks.ts";
import type { RowKey } from "./interface.ts";
import { TableProvider, useProvided } from "./table-provider.tsx";
import { type Operation, useOperation } from "./use-operation.ts";

/** One record as it stands. It is null while it loads, and if it is absent. */
export interface SingleState<T = string> {
  record: RowOf<T> | null;
  loading: boolean;
  error?: Problem;
  update: Operation<[values: WritableOf<T>, expect?: Partial<ValuesOf<T>>], RowOf<T> | null>;
  remove: Operation<[], void>;
}

interface SingleProviderProps<T> {
  table: T;
  rowKey: RowKey;
  /** The record from a loader, so that the first render is complete. */
  row?: NoInfer<RowOf<T>>;
  children: ReactNode;
}

type LooseProps = Omit<SingleProviderProps<string>, "table"> & { table: DrizzleTable };

const SinglesContext = createContext<Record<string, SingleState | undefined>>({});
const NO_LIST = { query: { $limit: 0 }, rows: [] };

function useSingleState(table: DrizzleTable, key: string, row: Row | undefined): SingleState {
  const provided = useProvided(table);
  if (!provided) throw new Error("A record needs its table's provider.");
  const { store, state } = provided;
  const isKnown = store.knows(key);
  const find = useOperation(() => store.find(key));
  const load = useLatest(find.trigger);
  useEffect(() => row && store.keep(row), [store, row]);
  useEffect(() => {
    if (!isKnown && !store.knows(key)) void load.current();
  }, [store, key, isKnown, load]);
  const record = state.index[key] ?? (isKnown ? null : (row ?? null));
  return {
    record,
    loading: !isKnown && !record && !find.error,
    error: find.error,
    update: useOperation((values, expect?) => store.update(key, values, expect)),
    remove: useOperation(() => store.remove(key)),
  };
}

function Single({ table, rowKey, row, children }: LooseProps): ReactElement {
  const single = useSingleState(table, String(rowKey), row);
  return (
    <SinglesContext value={{ ...use(SinglesContext), [tableNameOf(table)]: single }}>
      {children}
    </SinglesContext>
  );
}

/** Holds one record for `useSingle`: from the surrounding `<TableProvider>`'s index, or fetched if that lacks it. */
export function SingleProvider<T extends DrizzleTable>(props: SingleProviderProps<T>): ReactElement;
export function SingleProvider(props: LooseProps): ReactElement {
  const single = <Single {...props} />;
  return useProvided(props.table) ? (
    single
  ) : (
    <TableProvider table={props.table} {...NO_LIST}>
      {single}
    </TableProvider>
  );
}

export function useOptionalSingle(table: DrizzleTable): SingleState | undefined {
  return use(SinglesContext)[tableNameOf(table)];
}

/** The nearest `<SingleProvider>` of this table. */
export function useSingle<T extends DrizzleTable>(table: T): SingleState<T>;
export function useSingle(table: DrizzleTable): unknown {
  const single = useOptionalSingle(table);
  if (!single) throw new Error(`Use useSingle inside a <SingleProvider> of ${tableNameOf(table)}.`);
  return single;
}
