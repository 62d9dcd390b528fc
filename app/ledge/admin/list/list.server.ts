import type { RouteArgs } from "../../context/route.ts";
import type { Database } from "../../data/database.ts";
import { choiceOf } from "../../schema/choices.ts";
import { isSortable } from "../../schema/kinds/index.ts";
import { asText } from "../../schema/kinds/kind.ts";
import {
  comparisonsOf,
  DEFAULT_LIMIT,
  MAX_LIMIT,
  type Page,
  parseQuery,
  type Query,
} from "../../schema/query.ts";
import type { Row, TableInfo } from "../../schema/types.ts";
import { fieldNamed, isRecord } from "../../schema/values.ts";
import { views } from "../../workspace/tables.ts";
import { type Arrangement, preferenceKey } from "./arrangement.ts";

/** All that the list screen shows. */
export interface ListData {
  table: TableInfo;
  /** The URL's query, with the user's remembered arrangement where it says nothing. */
  query: Query & Arrangement;
  /** What the user's preference holds, as far as it is still valid. */
  remembered: Partial<Arrangement>;
  page: Page<Row>;
  views: { key: string; name: string; search: string; isOwn: boolean }[];
  /** For each filtered reference, the labels of its values. */
  filterLabels: Record<string, Record<string, string>>;
}

/** A field may have gone, or been hidden, since it was remembered. */
function readRemembered(table: TableInfo, stored: unknown): Partial<Arrangement> {
  const { fields, sort, limit } = isRecord(stored) ? stored : {};
  const readable = table.fields.filter((field) => field.can.read);
  const valid = (names: unknown, isValid: (name: string) => boolean): string[] | undefined => {
    const kept = Array.isArray(names) ? names.map(String).filter(isValid) : [];
    return kept.length > 0 ? kept : undefined;
  };
  return {
    fields: valid(fields, (name) => fieldNamed(readable, name) !== undefined),
    sort: valid(sort, (term) =>
      readable.some((field) => field.name === term.replace(/^-/, "") && isSortable(field)),
    )?.slice(0, 8),
    limit:
      typeof limit === "number" && Number.isInteger(limit) && limit >= 1 && limit <= MAX_LIMIT
        ? limit
        : undefined,
  };
}

async function labelsOfFilter(
  db: Database,
  table: TableInfo,
  filter: Query["filter"],
): Promise<ListData["filterLabels"]> {
  const entries = Object.entries(filter ?? {}).map(async ([name, condition]) => {
    const references = fieldNamed(table.fields, name)?.references;
    const values = comparisonsOf(condition)
      .filter(([operator]) => !operator.endsWith("_null"))
      .flatMap(([, operand]) => operand)
      .map(String);
    if (!references || values.length === 0) return [name, {}];
    // A wrong value is the list's own query to refuse.
    const found = await db
      .list(references.table, { filter: { [references.field]: { in: values } }, fields: [references.field] })
      .catch(() => ({ data: [] }));
    return [
      name,
      Object.fromEntries(
        found.data.map((row) => choiceOf(references, row)).map(({ value, label }) => [value, label]),
      ),
    ];
  });
  return Object.fromEntries(await Promise.all(entries));
}

export async function loadList(
  { db, url, kit, user }: Pick<RouteArgs, "db" | "url" | "kit" | "user">,
  name: string,
): Promise<ListData> {
  const table = db.describe(name);
  const { count = "capped", ...asked } = parseQuery(url.searchParams);
  const remembered = readRemembered(table, kit.preferences[preferenceKey(name)]);
  const query = {
    ...asked,
    fields: [...(asked.fields ?? remembered.fields ?? table.listColumns)],
    sort: [...(asked.sort ?? remembered.sort ?? table.sort)],
    limit: asked.limit ?? remembered.limit ?? DEFAULT_LIMIT,
  };
  const [page, saved, filterLabels] = await Promise.all([
    table.can.read ? db.list(name, { ...query, count }) : { data: [], next: null, prev: null },
    db.list(views, { filter: { tableName: name }, limit: MAX_LIMIT }),
    labelsOfFilter(db, table, query.filter),
  ]);
  const named = saved.data.map((view) => ({
    key: view._key,
    name: asText(view.name),
    search: asText(view.search),
    isOwn: view.ownerId === user?.id,
  }));
  return { table, query, remembered, page, views: named, filterLabels };
}
