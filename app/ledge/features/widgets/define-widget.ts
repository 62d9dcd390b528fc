import type { ChartOptions } from "../../core/schema/list-views.ts";
import type { Query } from "../../core/schema/query.ts";
import type { DrizzleTable } from "../../core/schema/table-types.ts";

/** A tile on the overview. It is shown to those who may read what it asks for, and holds only their rows. */
export type WidgetOptions<T> = {
  title: string;
  table: T;
  /** Gives it the width of two. */
  wide?: boolean;
  query?: NoInfer<Pick<Query<T>, "filter" | "search" | "sort" | "limit">>;
} & ({ type: "count" | "list" } | ({ type: "chart" } & NoInfer<ChartOptions<T>>));

/** What `defineWidget` returns. Export it from a file in `app/models`. */
export interface Widget {
  readonly ledge: "widget";
  readonly options: object;
  /** A module lists its exports by name, so this keeps the order in which they were written. */
  readonly position?: number;
}

let defined = 0;

/** Adds a count, a short list, or a chart to the panel's first page. */
export function defineWidget<T extends DrizzleTable>(options: WidgetOptions<T>): Widget {
  return { ledge: "widget", options, position: defined++ };
}
