import type { DataContext } from "../../../core/data/context.ts";
import { type Freshness, rememberedAggregate } from "../../../core/data/read/remembered-aggregate.ts";
import { requireModel } from "../../../core/data/refusals.ts";
import type { Aggregate, AggregateQuery } from "../../../core/schema/aggregate-query.ts";
import { byUniqueName, defineCollection } from "../../../core/schema/registry.ts";
import type { TableInfo } from "../../../core/schema/types.ts";
import type { ListRequest, ScreenArgs } from "../../client/screen-loaders.server.ts";

export type LayoutArgs = ScreenArgs & { list: ListRequest };

/** How another way to show a list's rows is declared. Its component goes in the `layouts` of `definePanel`. */
export interface ListLayoutOptions<Data = unknown> {
  /** What `layout=` says in the URL. */
  name: string;
  label: string;
  /** Whether to offer it for a table, as the viewer sees that. */
  suits: (table: TableInfo) => boolean;
  /** Lets `load` start before the viewer is verified. It may then use nothing but `db`. */
  optimistic?: boolean;
  /** Reads under the viewer's rules, in place of the list's page. */
  load: (args: LayoutArgs) => Promise<Data>;
}

/** What `defineListLayout` returns. Export it from a file in `app/models`. */
export interface ListLayout<Data = unknown> {
  readonly ledge: "listLayout";
  readonly options: ListLayoutOptions<Data>;
}

export function defineListLayout<Data>(options: ListLayoutOptions<Data>): ListLayout<Data> {
  return { ledge: "listLayout", options };
}

export const allListLayouts = defineCollection((registry) =>
  byUniqueName(
    registry.all<ListLayout>("listLayout").map(({ options }) => options),
    ({ name }) => name,
    "list layouts",
  ),
);

/** Figures over a list's rows, for a screen that follows changes. The URL's `fresh` refuses results from before that time. */
export function aggregateOfList(
  { db: { context }, url }: { db: { context: DataContext }; url: URL },
  {
    table,
    query: { filter, q, search },
  }: Pick<ListRequest, "table"> & { query: Pick<AggregateQuery, "filter" | "q" | "search"> },
  figures: AggregateQuery,
): Promise<Aggregate & Freshness> {
  const model = requireModel(context, table.name, "read");
  return rememberedAggregate(
    context,
    model,
    { filter, q, search, ...figures },
    Number(url.searchParams.get("fresh")) || 0,
  );
}
