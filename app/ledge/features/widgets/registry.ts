import { readCondition } from "../../core/access/condition.ts";
import { requireKnownOptions } from "../../core/access/known-options.ts";
import { allModels } from "../../core/data/build-models.ts";
import type { Models } from "../../core/data/model.ts";
import { requireModelNamed } from "../../core/data/refusals.ts";
import { MEASURES } from "../../core/schema/aggregate-query.ts";
import { ConfigError } from "../../core/schema/errors.ts";
import { tableNameOf } from "../../core/schema/introspect.ts";
import { type ChartOptions, type LayoutParams, layoutParamsOf } from "../../core/schema/list-views.ts";
import type { Query } from "../../core/schema/query.ts";
import { defineCollection } from "../../core/schema/registry.ts";
import type { DrizzleTable } from "../../core/schema/table-types.ts";
import { checkDeclaredList } from "../../ui/panel/list/check-views.server.ts";
import type { Widget } from "./define-widget.ts";

/** What a widget shows, whether code declares it or someone has pinned it. */
export interface WidgetSource {
  /** What a person's arrangement calls it. */
  id: string;
  type: "count" | "list" | "chart";
  title: string;
  table: string;
  query: Query;
  params: LayoutParams;
  wide?: boolean;
}

type Declared = Pick<WidgetSource, "type" | "title" | "wide"> &
  ChartOptions & { table: DrizzleTable; query?: Query };

function readWidget(options: Declared, models: Models): Omit<WidgetSource, "id"> {
  const { type, title, table, wide, query = {}, ...chart } = options;
  const at = `defineWidget(${title})`;
  requireKnownOptions(options, ["type", "title", "table", "query", "wide", "chart", "by", ...MEASURES], at);
  requireKnownOptions(query, ["filter", "search", "sort", "limit"], `${at}.query`);
  if (!["count", "list", "chart"].includes(type))
    throw new ConfigError(`${at}.type: use count, list or chart.`);
  const model = requireModelNamed(models, tableNameOf(table), `${at}.table`);
  try {
    checkDeclaredList(models, model, { filter: query.filter }, {}, `${at}.query.filter`);
  } catch {
    // What only a rule can say finds no rows here, but has never kept an app from starting.
    readCondition(model.table, query.filter ?? {}, () => undefined, `${at}.query.filter`);
  }
  checkDeclaredList(models, model, { sort: query.sort }, {}, `${at}.query.sort`);
  const params = type === "chart" ? layoutParamsOf({ type, ...chart }) : { layout: "table" };
  if (type === "chart" && !params.by && params.chart !== "figure")
    throw new ConfigError(`${at}.by: name the field to group by.`);
  checkDeclaredList(models, model, {}, { by: params.by }, `${at}.by`);
  checkDeclaredList(models, model, {}, params, at);
  return { type, title, table: model.table.name, query, params, wide };
}

/** Every widget in code. A wrong option throws, by name. */
export const allWidgets = defineCollection((registry) => {
  const widgets = registry
    .all<Widget & { options: Declared }>("widget")
    .toSorted((a, b) => (a.position ?? 0) - (b.position ?? 0))
    .map(({ options }) => readWidget(options, registry.get(allModels)));
  return widgets.map((widget, at): WidgetSource => {
    const namesakes = widgets.slice(0, at).filter(({ title }) => title === widget.title).length;
    return { ...widget, id: `${widget.title} ${namesakes}` };
  });
});
