import { introspectTable } from "../../../core/schema/introspect.ts";
import { MAX_LIMIT, type Query } from "../../../core/schema/query.ts";
import { readTableQuery } from "../../../core/schema/table-query.ts";
import type { Row } from "../../../core/schema/types.ts";
import { api, problemOf } from "../api.ts";
import { type InterfaceSource, sourceOf } from "./interface.ts";
import { subscribeToTable } from "../live-transport.ts";

/** Follows cursors for `count` rows. `next` is null once the table has run out. */
async function walk(
  table: string,
  query: Query,
  count: number,
): Promise<{ rows: Row[]; next?: string | null }> {
  if (count === 0) return { rows: [], next: query.after };
  const { data, next } = await api.list(table, { ...query, limit: Math.min(count, MAX_LIMIT) });
  const rest = next ? await walk(table, { ...query, after: next }, count - data.length) : { rows: [], next };
  return { rows: [...data, ...rest.rows], next: rest.next };
}

/** The app's own API, under the viewer's rules and with live events. */
export const apiInterface: InterfaceSource = sourceOf((table) => {
  const meta = introspectTable(table);
  const { name } = meta;
  return {
    find: (key) =>
      api
        .get(name, String(key))
        .catch((error: unknown) => (problemOf(error).status === 404 ? null : Promise.reject(error))),
    async list(asked = {}) {
      const { filter, sort, limit, skip, matchesNothing } = readTableQuery(meta, asked);
      if (matchesNothing) return [];
      const { next } = await walk(name, { filter, sort, fields: meta.primaryKey }, skip);
      return next === null ? [] : (await walk(name, { filter, sort, after: next }, limit)).rows;
    },
    create: (values) => api.create(name, values),
    update: (key, values, expect) => api.update(name, String(key), values, expect),
    remove: (key) => api.remove(name, String(key)),
    subscribe: (listener, from) => subscribeToTable(name, from ?? {}, listener),
  };
});
