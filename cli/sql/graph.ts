import { findNamed } from "./names.ts";
import type { Table } from "./schema.ts";

/** Groups tables that refer to each other in a circle. Every group comes after those that it refers to. */
export function referenceGroups<T extends Table>(tables: T[]): T[][] {
  const groups: T[][] = [];
  const path: T[] = [];
  const seen = new Set<T>();

  // Tarjan's algorithm. Returns the earliest place on the path that the table leads back to.
  function visit(table: T): number {
    if (seen.has(table)) return path.includes(table) ? path.indexOf(table) : Infinity;
    seen.add(table);
    const place = path.push(table) - 1;
    const parents = table.foreignKeys.flatMap((key) => findNamed(tables, key.table) ?? []);
    const earliest = Math.min(place, ...parents.map(visit));
    if (earliest === place) groups.push(path.splice(place));
    return earliest;
  }

  for (const table of tables) visit(table);
  return groups;
}

export function refersTo({ foreignKeys }: Table, parents: Table[]): boolean {
  return foreignKeys.some((key) => findNamed(parents, key.table));
}
