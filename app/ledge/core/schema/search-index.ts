/** A trigram index finds nothing shorter. */
export const MIN_INDEXED_LENGTH = 3;

/** The FTS5 table that a model's `searchIndex` option adds. */
export function searchIndexName(table: string): string {
  return `ledge_search_${table}`;
}
