import { readCondition } from "../../core/access/condition.ts";
import { requireFields, requireKnownOptions } from "../../core/access/grants.ts";
import type { Model, Models } from "../../core/data/model.ts";
import { ConfigError } from "../../core/schema/errors.ts";
import { tableNameOf } from "../../core/schema/introspect.ts";
import type { Query } from "../../core/schema/query.ts";
import type { DrizzleTable } from "../../core/schema/table-types.ts";
import { isRecord } from "../../core/schema/values.ts";

/** A widget, checked against the schema. */
export interface RegisteredWidget {
  type: "count" | "list" | "chart";
  title: string;
  table: string;
  query: Query;
  by?: string;
}

type Declared = Omit<RegisteredWidget, "table" | "query"> & { table: DrizzleTable; query?: Query };

const registries = new WeakMap<Models, RegisteredWidget[]>();

function isWidget(value: unknown): value is { options: Declared } {
  return isRecord(value) && value.ledge === "widget";
}

function isPanel(
  value: unknown,
): value is { table: string; options: { cells?: object; form?: Record<string, unknown> } } {
  return isRecord(value) && value.ledge === "panel";
}

function requireModelNamed(models: Models, name: string, at: string): Model {
  const model = models.get(name);
  if (!model) throw new ConfigError(`${at}: there is no model "${name}".`);
  return model;
}

function readWidget({ options }: { options: Declared }, models: Models): RegisteredWidget {
  const { type, query = {}, by } = options;
  const at = `defineWidget(${options.title})`;
  requireKnownOptions(options, ["type", "title", "table", "query", "by"], at);
  requireKnownOptions(query, ["filter", "sort", "limit"], `${at}.query`);
  if (!["count", "list", "chart"].includes(type))
    throw new ConfigError(`${at}.type: use count, list or chart.`);
  const { table } = requireModelNamed(models, tableNameOf(options.table), `${at}.table`);
  readCondition(table, query.filter ?? {}, () => undefined, `${at}.query.filter`);
  requireFields(
    table,
    query.sort?.map((term) => term.replace(/^-/, "")),
    `${at}.query.sort`,
  );
  if (type === "chart") requireFields(table, [by ?? ""], `${at}.by`);
  return { ...options, table: table.name, query };
}

/** Every field that a form's layout names, at any depth. */
function namesIn(layout: unknown): string[] {
  if (typeof layout === "string") return [layout];
  if (Array.isArray(layout)) return layout.flatMap(namesIn);
  return isRecord(layout) ? namesIn(layout.fields ?? layout.field) : [];
}

/** Checks the exported widgets and panel options. A wrong option throws, by name. */
export function registerWorkspace(exported: unknown[], models: Models): void {
  registries.set(
    models,
    [...new Set(exported.filter(isWidget))].map((widget) => readWidget(widget, models)),
  );
  for (const { table: name, options } of exported.filter(isPanel)) {
    const at = `definePanel(${name})`;
    const { table } = requireModelNamed(models, name, at);
    const { cells = {}, form = {} } = options;
    requireKnownOptions(options, ["icon", "cells", "form"], at);
    requireKnownOptions(form, ["fields", "exclude", "layout"], `${at}.form`);
    requireFields(table, Object.keys(cells), `${at}.cells`);
    requireFields(table, Object.keys(Object(form.fields)), `${at}.form.fields`);
    for (const option of ["exclude", "layout"])
      requireFields(table, namesIn(form[option]), `${at}.form.${option}`);
  }
}

export function widgetsOf(models: Models): RegisteredWidget[] {
  return registries.get(models) ?? [];
}
