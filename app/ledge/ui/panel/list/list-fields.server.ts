import type { DataContext } from "../../../core/data/context.ts";
import { describePath } from "../../../core/data/read/describe-path.ts";
import { isSortable } from "../../../core/schema/kinds/display.ts";
import { MEASURES } from "../../../core/schema/aggregate-query.ts";
import { type LayoutParams, namesInLayout } from "../../../core/schema/list-views.ts";
import { conditionsOf, type Filter, type Query } from "../../../core/schema/query.ts";
import type { FieldInfo } from "../../../core/schema/types.ts";

/** Finds a field or a path of one table, if the viewer may read it. */
export type FindField = (name: string) => (FieldInfo & { tables?: string[] }) | undefined;

export function fieldFinder(context: DataContext, table: string): FindField {
  const known = new Map<string, ReturnType<FindField>>();
  return (name) => {
    if (!known.has(name)) known.set(name, describePath(context, table, name));
    return known.get(name);
  };
}

/** Leaving a condition out can only let more rows through. An alternative with none left lets all through. */
function availableFilter(filter: Filter | undefined, isAvailable: (name: string) => boolean): Filter {
  const groups = Map.groupBy(conditionsOf(filter), ({ alternative }) => alternative);
  const kept = (alternative: number | undefined): Filter =>
    Object.fromEntries(
      (groups.get(alternative) ?? []).flatMap(({ name, condition }): [string, Filter[string]][] =>
        isAvailable(name) ? [[name, Object(condition)]] : [],
      ),
    );
  const $or = [...groups.keys()].filter((one) => one !== undefined).map(kept);
  const isWhole = $or.length > 0 && $or.every((one) => Object.keys(one).length > 0);
  return Object.assign(kept(undefined), isWhole && { $or });
}

/** A field may have gone since a view or a preference named it, or be hidden from this viewer. Both look the same. */
export function withoutUnavailable(
  find: FindField,
  { filter, fields = [], sort = [] }: Query,
): { filter: Filter; fields?: string[]; sort?: string[]; missing: string[] } {
  const missing: string[] = [];
  function isAvailable(name: string, fits = (_field: FieldInfo): boolean => true): boolean {
    const field = find(name);
    const isFound = field !== undefined && fits(field);
    if (!isFound && name !== "") missing.push(name);
    return isFound;
  }
  const orNone = (names: string[]): string[] | undefined => (names.length > 0 ? names : undefined);
  return {
    filter: availableFilter(filter, isAvailable),
    fields: orNone(fields.filter((name) => isAvailable(name))),
    sort: orNone(sort.filter((term) => isAvailable(term.replace(/^-/, ""), isSortable))),
    missing,
  };
}

/** The same for a layout's parameters. */
export function availableLayout(
  find: FindField,
  asked: LayoutParams,
): { params: LayoutParams; missing: string[] } {
  const missing = namesInLayout(asked).filter((name) => !find(name));
  const params = { ...asked };
  for (const name of ["by", "until", ...MEASURES] as const) {
    const kept = asked[name]?.split(",").filter((term) => namesInLayout({ by: term }).every(find));
    if (kept?.length) params[name] = kept.join();
    else delete params[name];
  }
  return { params, missing };
}
