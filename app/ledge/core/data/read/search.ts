import { searchWords } from "../../schema/fold-text.ts";
import { type Criteria, MANY_TABLES } from "../../schema/query.ts";
import { hasSearchIndex, isLongEnoughForIndex } from "../../schema/search-index.ts";
import type { TableInfo } from "../../schema/types.ts";
import type { Database } from "../database.ts";

const HITS_PER_TABLE = 5;

type Typed = Pick<Criteria, "q" | "search">;

/** A row that a search across tables found. */
export interface SearchHit {
  table: string;
  key: string;
  label: string;
}

/** Without an index, a search that finds little reads the whole table. */
function isCheapToSearch({ context: { models } }: Database, table: string, { q, search }: Typed): boolean {
  const { options = {} } = models.get(table) ?? {};
  if (search) return Boolean(options.listIndexes) && searchWords(search).some(isLongEnoughForIndex);
  return hasSearchIndex(options) && isLongEnoughForIndex(q?.trim() ?? "");
}

/** For a typed number, the row that has it as its key, which the first hits would often leave out. */
function keyQuery({ primaryKey, fields }: TableInfo, { search = "" }: Typed): Criteria | undefined {
  const digits = /^#?(\d{1,15})$/.exec(search.trim())?.[1];
  const key = fields.find(({ name }) => primaryKey.length === 1 && name === primaryKey[0]);
  return digits && key?.kind === "integer" ? { filter: { [key.name]: Number(digits) } } : undefined;
}

/**
 * Each listed table's own search, under its own rules, in one round trip. With `near`, an app of many tables searches
 * only those and the ones that have a search index, and `skipped` counts the rest.
 */
export async function searchEverywhere(
  db: Database,
  typed: Typed,
  near?: string[],
): Promise<{ data: SearchHit[]; skipped: number }> {
  const listed = (typed.search ?? typed.q)?.trim()
    ? db.tables().filter(({ can, view, unlisted }) => can.read && !view && !unlisted)
    : [];
  const tables =
    near && listed.length > MANY_TABLES
      ? listed.filter(({ name }) => near.includes(name) || isCheapToSearch(db, name, typed))
      : listed;
  const found = await Promise.all(
    tables.map(async (table) => {
      const queries = [keyQuery(table, typed), typed].filter((query) => query !== undefined);
      const pages = await Promise.all(
        queries.map((query) =>
          db.list(table.name, { ...query, sort: [], fields: [], limit: HITS_PER_TABLE }),
        ),
      );
      const labels = new Map(pages.flatMap(({ data }) => data.map(({ _key, _label }) => [_key, _label])));
      return [...labels].slice(0, HITS_PER_TABLE).map(([key, label]) => ({ table: table.name, key, label }));
    }),
  );
  return { data: found.flat(), skipped: listed.length - tables.length };
}
