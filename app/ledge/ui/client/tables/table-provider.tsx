import {
  createContext,
  type ReactElement,
  type ReactNode,
  use,
  useLayoutEffect,
  useMemo,
  useState,
  useSyncExternalStore,
} from "react";
import { introspectTable, tableNameOf } from "../../../core/schema/introspect.ts";
import type { TableQuery } from "../../../core/schema/table-query.ts";
import type { DrizzleTable, RowOf } from "../../../core/schema/table-types.ts";
import { useLatest } from "../hooks.ts";
import { useThrottled } from "../use-live.ts";
import { useViewer } from "../viewer.ts";
import { apiInterface } from "./api-interface.ts";
import type { InterfaceSource, TableInterface } from "./interface.ts";
import { type TableRows, TableStore } from "./table-store.ts";
import { type Operation, useOperation } from "./use-operation.ts";

type Operations<T> = {
  [Name in "find" | "list" | "create" | "update" | "remove"]: Operation<
    Parameters<TableInterface<T>[Name]>,
    Awaited<ReturnType<TableInterface<T>[Name]>>
  >;
};

/** A table's rows as they stand, and its operations. `list` with a query makes that the provider's. */
export type TableState<T = string> = TableRows<RowOf<T>> & Operations<T>;

interface TableProviderProps<T> {
  table: T;
  query?: NoInfer<TableQuery<T>>;
  /** The query's rows, from a loader, so that the first render is complete. Without them it lists once mounted. */
  rows?: NoInfer<RowOf<T>[]>;
  children: ReactNode;
}

const SourceContext = createContext(apiInterface);
const TablesContext = createContext<Record<string, { store: TableStore; state: TableState } | undefined>>({});

/** Chooses where the tables below it keep their rows. Without one, that is the API. */
export function InterfaceProvider({
  value,
  children,
}: {
  value: InterfaceSource;
  children: ReactNode;
}): ReactElement {
  return <SourceContext value={value}>{children}</SourceContext>;
}

/** A table's interface, with no index. */
export function useInterface<T extends DrizzleTable>(table: T): TableInterface<T> {
  const source = use(SourceContext);
  return useMemo(() => source(table), [source, table]);
}

export function usePlainInterface(table: DrizzleTable): TableInterface;
export function usePlainInterface(table: DrizzleTable): unknown {
  return useInterface(table);
}

/** Holds the rows of a query for `useTable`, and keeps them current. */
export function TableProvider<T extends DrizzleTable>(props: TableProviderProps<T>): ReactElement;
export function TableProvider({
  table,
  query = {},
  rows,
  children,
}: Omit<TableProviderProps<string>, "table"> & { table: DrizzleTable }): ReactElement {
  const source = usePlainInterface(table);
  const open = (): TableStore => new TableStore(source, introspectTable(table), query, rows);
  const [store, setStore] = useState(open);
  if (store.source !== source) setStore(open);
  const known = useSyncExternalStore(
    store.subscribe,
    () => store.state,
    () => store.state,
  );
  const state: TableState = {
    ...known,
    find: useOperation((key) => store.find(key)),
    list: useOperation((asked?: TableQuery) => store.list(asked), !rows),
    create: useOperation((values) => store.create(values)),
    update: useOperation((key, values, expect?) => store.update(key, values, expect)),
    remove: useOperation((key) => store.remove(key)),
  };

  const { user, context } = useViewer();
  const relist = useThrottled(() => state.list.trigger(), 300);
  const latest = useLatest({ query, state, relist, from: { userId: user?.id, seq: context.seq } });
  const queryKey = JSON.stringify(query);
  // This runs before the paint, so that events which the new rows lack are applied again without a flicker.
  useLayoutEffect(() => {
    const { current } = latest;
    if (rows) store.fill(current.query, rows);
    else void current.state.list.trigger(current.query);
    return store.follow(current.from, current.relist);
    // oxlint-disable-next-line react/exhaustive-effect-dependencies -- a query is compared by its content
  }, [store, rows, queryKey, latest]);

  const outer = use(TablesContext);
  return (
    <TablesContext value={{ ...outer, [tableNameOf(table)]: { store, state } }}>{children}</TablesContext>
  );
}

export function useProvided(table: DrizzleTable): { store: TableStore; state: TableState } | undefined {
  return use(TablesContext)[tableNameOf(table)];
}

/** The nearest `<TableProvider>` of this table. */
export function useTable<T extends DrizzleTable>(table: T): TableState<T>;
export function useTable(table: DrizzleTable): unknown {
  const provided = useProvided(table);
  if (!provided) throw new Error(`Use useTable inside a <TableProvider> of ${tableNameOf(table)}.`);
  return provided.state;
}

/** `useTable`, for a place where a hook would need a component of its own. */
export function TableConsumer<T extends DrizzleTable>(props: {
  table: T;
  children: (state: TableState<T>) => ReactNode;
}): ReactNode {
  return props.children(useTable(props.table));
}
