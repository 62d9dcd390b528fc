import type { Query } from "../../core/schema/query.ts";
import type { DrizzleTable, FieldName } from "../../core/schema/table-types.ts";

/** A tile on the overview. It is shown to those who may read what it asks for, and holds only their rows. */
export type WidgetOptions<T> = {
  title: string;
  table: T;
  query?: NoInfer<Pick<Query<T>, "filter" | "sort" | "limit">>;
} & ({ type: "count" | "list" } | { type: "chart"; by: NoInfer<FieldName<T>> });

/** What `defineWidget` returns. Export it from a file in `app/models`. */
export interface Widget {
  readonly ledge: "widget";
  readonly options: object;
}

/** Adds a count, a short list, or a bar chart of rows by one field to the panel's first page. */
export function defineWidget<T extends DrizzleTable>(options: WidgetOptions<T>): Widget {
  return { ledge: "widget", options };
}
