import { requireKnownOptions } from "../../../core/access/known-options.ts";
import { RuleCompiler } from "../../../core/access/rule-compiler.ts";
import { allModels } from "../../../core/data/build-models.ts";
import type { Model, Models } from "../../../core/data/model.ts";
import { filterSql } from "../../../core/data/read/filter.ts";
import { takesMeasure } from "../../../core/data/read/measures.ts";
import { queriedPath } from "../../../core/data/read/paths.ts";
import { MEASURES } from "../../../core/schema/aggregate-query.ts";
import { splitTerm } from "../../../core/schema/date-units.ts";
import { ConfigError, LedgeError } from "../../../core/schema/errors.ts";
import {
  CHART_TYPES,
  LAYOUT_PARAMETERS,
  type LayoutOptions,
  type LayoutParams,
  layoutParamsOf,
} from "../../../core/schema/list-views.ts";
import { takesPeriods } from "../../../core/schema/periods.ts";
import { badQuery, type Query } from "../../../core/schema/query.ts";
import { defineCollection } from "../../../core/schema/registry.ts";
import type { FieldMeta } from "../../../core/schema/types.ts";

const BOARD_KINDS = ["enum", "reference", "boolean"];

export function suitsBoard({ kind }: FieldMeta): boolean {
  return BOARD_KINDS.includes(kind);
}

/** Throws a `ConfigError` if a list that code declares names what its table lacks. */
export function checkDeclaredList(
  models: Models,
  { table }: Model,
  query: Query,
  params: LayoutParams,
  at: string,
): void {
  const rules = new RuleCompiler(models, { user: null, system: true });
  const row = rules.open(table.name);
  const fieldOf = (name: string): FieldMeta => queriedPath(rules, row, name).field;
  try {
    filterSql(rules, row, query.filter, "UTC");
    for (const name of [...(query.fields ?? []), ...(query.sort ?? [])]) fieldOf(name.replace(/^-/, ""));
    for (const term of [params.by, params.until].flatMap((list) => list?.split(",") ?? [])) {
      const { name, unit } = splitTerm(term);
      const field = fieldOf(name);
      if ((unit || params.layout === "calendar") && !takesPeriods(field))
        throw badQuery(`"${name}" is not a date.`);
      if (params.layout === "board" && !suitsBoard(field))
        throw badQuery(`"${name}" is not an enum, a reference or a boolean.`);
    }
    for (const measure of MEASURES) {
      const unfit = params[measure]?.split(",").find((name) => !takesMeasure(fieldOf(name), measure));
      if (unfit) throw badQuery(`"${unfit}" has no ${measure}.`);
    }
    if (params.chart && !CHART_TYPES.some((type) => type === params.chart))
      throw badQuery(`chart must be one of ${CHART_TYPES.join(", ")}.`);
  } catch (error) {
    throw error instanceof LedgeError ? new ConfigError(`${at}: ${error.message}`) : error;
  }
}

/** Stops the app if a model's `layout` or `views` are wrong. */
export const checkedViews = defineCollection((registry) => {
  const models = registry.get(allModels);
  function check(model: Model, query: Query, layout: LayoutOptions | undefined, at: string): void {
    if (layout) requireKnownOptions(layout, ["type", ...LAYOUT_PARAMETERS.slice(1)], at);
    checkDeclaredList(models, model, query, layout ? layoutParamsOf(layout) : {}, at);
  }
  for (const model of models.values()) {
    const at = `defineModel(${model.table.name})`;
    if (model.options.layout) check(model, {}, model.options.layout, `${at}.layout`);
    for (const [index, view] of (model.options.views ?? []).entries()) {
      requireKnownOptions(
        view,
        ["name", "filter", "search", "sort", "fields", "layout"],
        `${at}.views[${index}]`,
      );
      check(model, view, view.layout, `${at}.views[${index}]`);
    }
  }
});
