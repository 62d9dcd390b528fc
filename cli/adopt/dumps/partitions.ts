import { blaming, type Catalog, type DumpedTable, rootOf } from "./catalog.ts";
import type { Staging } from "./staging.ts";

/** Before PostgreSQL 11 only partitions could have references. Those that all have are their table's. */
function sharedBy<T>(
  partitions: DumpedTable[],
  listOf: (table: DumpedTable) => T[],
  identify: (item: T) => string,
): T[] {
  const [first, ...others] = partitions;
  return (first ? listOf(first) : []).filter((item) =>
    others.every((other) => listOf(other).map(identify).includes(identify(item))),
  );
}

function takeReferences(table: DumpedTable, partitions: DumpedTable[], catalog: Catalog): void {
  const identify = ({ columns, parent }: DumpedTable["references"][number]): string =>
    JSON.stringify([columns, parent.key]);
  const isNew = (reference: DumpedTable["references"][number]): boolean =>
    !table.references.map(identify).includes(identify(reference));
  table.references.push(...sharedBy(partitions, ({ references }) => references, identify).filter(isNew));
  for (const { columns } of partitions.flatMap(({ references }) => references).filter(isNew))
    catalog.notTaken.add(`reference from ${table.name}.${columns.join(", ")}: only some partitions have it`);
}

function noteOwnKeys(table: DumpedTable, partitions: DumpedTable[], catalog: Catalog): void {
  const keysOf = ({ primaryKey, uniques }: DumpedTable): string[] =>
    [primaryKey, ...uniques].filter(({ length }) => length > 0).map((columns) => columns.join(", "));
  for (const key of partitions.flatMap(keysOf).filter((own) => !keysOf(table).includes(own)))
    catalog.notTaken.add(`unique (${key}) of ${table.name}: it held only within a partition`);
}

/** Moves the rows of partitions into their tables, and returns the tables that are no partitions. */
export function mergePartitions(catalog: Catalog, staging: Staging): DumpedTable[] {
  const all = [...catalog.tables.values()];
  const partitioned = Map.groupBy(
    all.filter(({ partitionOf }) => partitionOf),
    rootOf,
  );
  for (const [table, partitions] of partitioned) {
    for (const partition of partitions) blaming(partition, () => staging.merge(partition, table));
    takeReferences(table, partitions, catalog);
    noteOwnKeys(table, partitions, catalog);
    catalog.notes.add(`${table.name} has the rows of all its partitions`);
  }
  return all.filter(({ partitionOf }) => !partitionOf);
}
