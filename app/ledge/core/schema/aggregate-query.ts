import type { DateUnit } from "./date-units.ts";
import { parseQuery } from "./parse-query.ts";
import { badQuery, criteriaOf, type FieldPath, type Query } from "./query.ts";
import type { DrizzleTable, ValuesOf } from "./table-types.ts";
import type { Value } from "./types.ts";

export const MAX_GROUPS = 1000;
export const MEASURES = ["sum", "avg", "min", "max"] as const;

export type Measure = (typeof MEASURES)[number];

/** What rows are grouped by: a field or a path, and for a date also its unit, as in "paidOn:month". */
export type GroupTerm<T = string> = FieldPath<T> | `${FieldPath<T>}:${DateUnit}`;

/** Figures over the rows that match a filter and a search. */
export interface AggregateQuery<T = string, By = GroupTerm<T>, Of = FieldPath<T>> extends Pick<
  Query<T>,
  "filter" | "q" | "search"
> {
  /** At most two. Without any, all rows are one group. */
  by?: readonly By[];
  sum?: readonly Of[];
  avg?: readonly Of[];
  min?: readonly Of[];
  max?: readonly Of[];
  /** Keeps only the rows with these keys. */
  keys?: readonly string[];
  /** "by", "count" or a figure such as "sum.total", with "-" before it for descending order. "by" by default. */
  order?: string;
  /** The most groups to return, 1,000 by default. */
  groups?: number;
}

type ValueAt<T, Name> = T extends DrizzleTable
  ? Name extends keyof ValuesOf<T>
    ? ValuesOf<T>[Name] | null
    : Name extends `${string}:${DateUnit}`
      ? string | null
      : Value
  : Value;

/** The rows that share their values of `by`. A figure is null if none of them has a value. */
export interface Group<T = string, By extends string = string, Of extends string = string> {
  by: { [Name in By]: ValueAt<T, Name> };
  count: number;
  sum?: { [Name in Of]?: ValueAt<T, Name> };
  avg?: { [Name in Of]?: ValueAt<T, Name> };
  min?: { [Name in Of]?: ValueAt<T, Name> };
  max?: { [Name in Of]?: ValueAt<T, Name> };
  /** If `by` names references: the labels of those that the caller may read. */
  _labels?: Record<string, string>;
}

export interface Aggregate<G = Group> {
  data: G[];
  /** Set if there are more groups than these. */
  truncated?: true;
}

export function parseAggregateQuery(params: URLSearchParams): AggregateQuery {
  const names = (name: string): string[] =>
    params
      .getAll(name)
      .flatMap((list) => list.split(","))
      .filter(Boolean);
  const { exact, outside, ...criteria } = criteriaOf(parseQuery(params));
  if (exact ?? outside) throw badQuery('"exact" and "outside" apply only to lists.');
  return {
    ...criteria,
    by: names("by"),
    ...Object.fromEntries(MEASURES.map((measure) => [measure, names(measure)])),
    order: params.get("order") || undefined,
    groups: params.get("groups") ? Number(params.get("groups")) : undefined,
  };
}
