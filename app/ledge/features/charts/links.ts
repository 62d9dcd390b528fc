import { narrowed } from "../../core/schema/groups.ts";
import { searchOf } from "../../core/schema/list-views.ts";
import { tablePath } from "../../ui/panel/urls.ts";
import type { ChartData, Labelled } from "./chart-data.ts";

/** The list of the rows behind one figure, if a filter can say which they are. */
export function rowsHref(
  { table, query, names: [across, split] }: ChartData,
  category: Labelled,
  series: Labelled,
): string | undefined {
  if (!category.conditions || !series.conditions) return undefined;
  const inCategory = across ? narrowed(query.filter, across, category.conditions) : query.filter;
  const filter = split ? narrowed(inCategory, split, series.conditions) : inCategory;
  return tablePath(table) + searchOf({ ...query, filter }, { layout: "table" });
}
