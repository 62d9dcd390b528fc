import type { Database } from "../database.ts";

const HITS_PER_TABLE = 5;

/** A row that a search across tables found. */
export interface SearchHit {
  table: string;
  key: string;
  label: string;
}

/** Each listed table's own search, under its own rules, in one round trip. */
export async function searchEverywhere(db: Database, q: string): Promise<SearchHit[]> {
  const tables = q.trim()
    ? db.tables().filter(({ can, view, unlisted }) => can.read && !view && !unlisted)
    : [];
  const found = await Promise.all(
    tables.map(async ({ name }) => {
      const { data } = await db.list(name, { q, sort: [], fields: [], limit: HITS_PER_TABLE });
      return data.map(({ _key, _label }) => ({ table: name, key: _key, label: _label }));
    }),
  );
  return found.flat();
}
