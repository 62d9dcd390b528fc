import type { GroupTerm, Measure } from "./aggregate-query.ts";
import { type FieldPath, type Query, queryToParams } from "./query.ts";
import type { FieldName } from "./table-types.ts";

/** The parameters of a list's URL that say how its rows are shown. A saved view keeps them. */
export const LAYOUT_PARAMETERS = [
  "layout",
  "by",
  "until",
  "span",
  "chart",
  "sum",
  "avg",
  "min",
  "max",
] as const;

export type LayoutParams = Partial<Record<(typeof LAYOUT_PARAMETERS)[number], string>>;

export const CHART_TYPES = ["bar", "stacked", "line", "figure"] as const;
export const CALENDAR_SPANS = ["month", "week", "agenda"] as const;

export type ChartType = (typeof CHART_TYPES)[number];

type OneOrMore<Item> = Item | readonly Item[];
type Figures<T> = Partial<Record<Measure, OneOrMore<FieldPath<T>>>>;

/** What a chart shows. Without `sum`, `avg`, `min` or `max`, it counts rows. */
export type ChartOptions<T = string> = { chart?: ChartType; by?: OneOrMore<GroupTerm<T>> } & Partial<
  Record<Measure, FieldPath<T>>
>;

/** How a list shows its rows. */
export type LayoutOptions<T = string> =
  | ({ type: "table" } & Figures<T>)
  | ({ type: "groups"; by: GroupTerm<T> } & Figures<T>)
  | { type: "board"; by: FieldName<T> }
  | { type: "calendar"; by: FieldName<T>; until?: FieldName<T>; span?: (typeof CALENDAR_SPANS)[number] }
  | ({ type: "chart" } & ChartOptions<T>);

/** A list under a name, which everyone who may read its fields has as a tab. */
export interface ViewOptions<T = string> extends Pick<Query<T>, "filter" | "search" | "sort" | "fields"> {
  name: string;
  layout?: LayoutOptions<T>;
}

export function layoutParamsOf({ type, ...options }: LayoutOptions): LayoutParams {
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  return { layout: type, ...Object.fromEntries(given.map(([name, value]) => [name, String(value)])) };
}

export function readLayoutParams(params: URLSearchParams): LayoutParams {
  return Object.fromEntries(
    LAYOUT_PARAMETERS.flatMap((name) => (params.get(name) ? [[name, params.get(name)]] : [])),
  );
}

/** The fields and paths that a layout names. */
export function namesInLayout({ by, until, sum, avg, min, max }: LayoutParams): string[] {
  return [by, until, sum, avg, min, max]
    .flatMap((list) => list?.split(",") ?? [])
    .map((term) => term.replace(/:[a-z]+$/, ""));
}

/** A list's query and layout as the end of its URL. */
export function searchOf(query: Query, layout: LayoutParams): string {
  const params = queryToParams({ ...query, after: undefined, before: undefined });
  for (const [name, value] of Object.entries(layout)) if (value) params.set(name, value);
  return `?${params}`;
}
