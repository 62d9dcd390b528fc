import { referenceGroups, refersTo } from "../sql/graph.ts";
import { findNamed, notIn, quoteName, sameNames } from "../sql/names.ts";
import { printColumn, printIndex, printReference, printTable } from "../sql/print.ts";
import type { Schema, Table } from "../sql/schema.ts";
import type { TableChange } from "./compare-table.ts";
import type { Changes } from "./compare.ts";
import { rebuild } from "./rebuild.ts";

/** The SQL that makes the changes, in an order in which each step finds what it needs. */
export function statementsFor(changes: Changes, current: Schema): string[] {
  const { newTables, changedTables, droppedTables, newIndexes, droppedIndexes, newViews, droppedViews } =
    changes;
  const replaced = changedTables.filter(({ needsRebuild }) => needsRebuild).map(({ after }) => after);
  const extended = changedTables.filter(({ needsRebuild }) => !needsRebuild);
  const keptIndexes = notIn(current.indexes, droppedIndexes);
  const isOnReplaced = ({ table }: { table: string }): boolean => findNamed(replaced, table) !== undefined;
  // A new table may refer to a column that only the rebuild brings, so it waits unless the rebuild needs it.
  const earlyTables = parentsOf(
    changedTables.map(({ after }) => after),
    newTables,
  );
  const lateTables = notIn(newTables, earlyTables);
  const lateIndexes = newIndexes.filter(({ table }) => findNamed(lateTables, table));
  const earlyIndexes = notIn(newIndexes, lateIndexes).filter((index) => !isOnReplaced(index));
  // A reference that is about to go may still need its unique index while the old rows are deleted.
  const lateDrops = notIn(
    droppedIndexes.filter(({ unique }) => unique),
    newIndexes,
  );
  const redefinedViews = newViews.filter(({ name }) => findNamed(droppedViews, name));
  const tablesAtRebuild = current.tables.map(
    (table) => extended.find(({ before }) => before === table)?.after ?? table,
  );
  return [
    ...droppedViews.map(({ name }) => `DROP VIEW ${quoteName(name)}`),
    ...notIn(droppedIndexes, lateDrops).map(({ name }) => `DROP INDEX ${quoteName(name)}`),
    ...earlyTables.map(printTable),
    ...extended.flatMap(addColumns),
    ...earlyIndexes.map(printIndex),
    ...rebuild({
      current: { ...current, tables: tablesAtRebuild, indexes: [...keptIndexes, ...earlyIndexes] },
      replaced,
      dropped: droppedTables,
      indexes: [...keptIndexes, ...newIndexes].filter(isOnReplaced),
    }),
    ...lateDrops.filter((index) => !isOnReplaced(index)).map(({ name }) => `DROP INDEX ${quoteName(name)}`),
    ...referenceGroups(lateTables).flat().map(printTable),
    ...lateIndexes.map(printIndex),
    ...newViews.map(({ sql }) => sql),
    // A view's INSTEAD OF triggers are dropped with it.
    ...current.triggers.filter(({ table }) => findNamed(redefinedViews, table)).map(({ sql }) => sql),
  ];
}

/** The candidates that `children` refer to, directly or through each other. */
function parentsOf(children: Table[], candidates: Table[]): Table[] {
  const parents = candidates.filter((candidate) => children.some((child) => refersTo(child, [candidate])));
  return parents.length === 0 ? [] : [...parentsOf(parents, notIn(candidates, parents)), ...parents];
}

function addColumns({ after, added }: TableChange): string[] {
  return added.map((column) => {
    const references = after.foreignKeys.filter(({ columns }) => sameNames(columns, [column.name]));
    const definition = [printColumn(column), ...references.map(printReference)].join(" ");
    return `ALTER TABLE ${quoteName(after.name)} ADD COLUMN ${definition}`;
  });
}
