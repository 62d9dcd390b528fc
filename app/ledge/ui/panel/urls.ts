import { useLocation } from "react-router";

export function tablePath(table: string): string {
  return `/admin/${encodeURIComponent(table)}`;
}

/** A list's parameters with some changed. Undefined removes one. */
export function withParams(search: string, changes: Record<string, string | undefined> = {}): string {
  const params = new URLSearchParams(search);
  for (const [name, value] of Object.entries({
    done: undefined,
    older: undefined,
    open: undefined,
    copy: undefined,
    with: undefined,
    fresh: undefined,
    person: undefined,
    people: undefined,
    ...changes,
  })) {
    if (value) params.set(name, value);
    else params.delete(name);
  }
  return params.size > 0 ? `?${params}` : "";
}

/** The same, without the list's place and its exact count, which a change of rows outdates. */
export function fromTheTop(search: string, changes: Record<string, string | undefined> = {}): string {
  return withParams(search, { after: undefined, before: undefined, count: undefined, ...changes });
}

/** The path of something under a table, with the list's parameters, so that the list keeps its place. */
export function useTableHref(table: string): (...parts: string[]) => string {
  const search = withParams(useLocation().search);
  return (...parts) => [tablePath(table), ...parts].join("/") + search;
}
