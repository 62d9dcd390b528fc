import type { Freshness } from "../../core/data/read/remembered-aggregate.ts";
import { LedgeError } from "../../core/schema/errors.ts";
import { namesInLayout, searchOf } from "../../core/schema/list-views.ts";
import type { ScreenArgs } from "../../ui/client/screen-loaders.server.ts";
import { aggregateOfList } from "../../ui/panel/list/define-layout.server.ts";
import { fieldFinder } from "../../ui/panel/list/list-fields.server.ts";
import { tablePath } from "../../ui/panel/urls.ts";
import { type ChartData, loadChart } from "../charts/index.server.ts";
import type { WidgetSource } from "./registry.ts";

const LISTED_ROWS = 5;
const MAX_BARS = 8;

/** What a widget holds for one viewer. */
export interface WidgetContent extends Freshness {
  table: string;
  /** The list that it stands for. */
  href: string;
  count?: number;
  rows?: { key: string; label: string }[];
  chart?: ChartData;
}

async function contentOf(
  args: ScreenArgs,
  { type, query, params, table: name }: WidgetSource,
): Promise<Omit<WidgetContent, "table" | "href"> | undefined> {
  const { db } = args;
  if (type === "list") {
    const { data } = await db.list(name, { limit: LISTED_ROWS, ...query, fields: [] });
    return { rows: data.map(({ _key, _label }) => ({ key: _key, label: _label })), pause: 1000 };
  }
  const [table, find] = [db.describe(name), fieldFinder(db.context, name)];
  if (type === "count") {
    const { data, pause, asOf } = await aggregateOfList(args, { table, query }, {});
    return { count: data[0]?.count ?? 0, pause, asOf };
  }
  // Without a field that is hidden from the viewer, the chart would not be what its title says.
  if (!namesInLayout(params).every((one) => find(one))) return undefined;
  const chart = await loadChart(args, { table, query, params, find, maxCategories: MAX_BARS });
  return { chart, pause: chart.pause, asOf: chart.asOf };
}

/** Undefined if the widget asks for a table or a field that does not exist for this viewer. */
export async function loadWidget(args: ScreenArgs, source: WidgetSource): Promise<WidgetContent | undefined> {
  const { table, query, params } = source;
  try {
    const content = await contentOf(args, source);
    return (
      content && {
        ...content,
        table,
        href: tablePath(table) + searchOf({ ...query, limit: undefined }, params),
      }
    );
  } catch (error) {
    if (error instanceof LedgeError && error.problem.status < 500) return undefined;
    throw error;
  }
}
