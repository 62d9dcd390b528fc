import { findNamed, freeName, namesOf, notIn, quoteName, sameName } from "../sql/names.ts";
import { objectNames } from "../sql/read.ts";
import type { Index, Key, Schema, Table, View } from "../sql/schema.ts";
import { sameSql } from "../sql/text.ts";
import { compareTable, type TableChange } from "./compare-table.ts";
import type { Wanted, WantedIndex } from "./describe-models.ts";

export interface Changes {
  newTables: Table[];
  changedTables: TableChange[];
  droppedTables: Table[];
  newIndexes: Index[];
  droppedIndexes: Index[];
  newViews: View[];
  droppedViews: View[];
}

/** What turns `current` into `wanted`. Without a model, an object goes only where `needsModel` says so. */
export function compare(current: Schema, wanted: Wanted, needsModel: (name: string) => boolean): Changes {
  const matches = new Map(wanted.indexes.map((index) => [index, findMatch(index, current, wanted)]));
  const matched = new Set([...matches.values()].flat());
  const droppedTables = notIn(current.tables, wanted.tables).filter(({ name }) => needsModel(name));
  const namedIndexes = wanted.indexes.filter(({ anyName }) => !anyName);
  const droppedIndexes = current.indexes.filter((index) => {
    const isNameWanted = findNamed(namedIndexes, index.name) !== undefined;
    if (findNamed(droppedTables, index.table)) return isNameWanted;
    return (
      findNamed(wanted.tables, index.table) && !matched.has(index) && (isNameWanted || needsModel(index.name))
    );
  });
  const takenNames = objectNames({ ...current, indexes: notIn(current.indexes, droppedIndexes) });
  const newViews = wanted.views.flatMap(({ name, sql }) =>
    sql && !sameSql(sql, findNamed(current.views, name)?.sql) ? [{ name, sql }] : [],
  );
  return {
    newTables: notIn(wanted.tables, current.tables),
    changedTables: current.tables.flatMap((table) => {
      const model = findNamed(wanted.tables, table.name);
      const change =
        model &&
        compareTable(
          table,
          model,
          table.uniques.filter((key) => matched.has(key)),
        );
      return change?.summary.length ? [change] : [];
    }),
    droppedTables,
    newIndexes: wanted.indexes
      .filter((index) => matches.get(index)?.length === 0)
      .map((index) => (index.anyName ? { ...index, name: freeName(index.name, takenNames, "_") } : index)),
    droppedIndexes,
    newViews,
    droppedViews: current.views.filter(({ name }) =>
      findNamed(wanted.views, name) ? findNamed(newViews, name) : needsModel(name),
    ),
  };
}

function sameShape(a: Index, b: Index): boolean {
  return (
    sameName(a.table, b.table) &&
    a.unique === b.unique &&
    sameSql(a.terms.join(), b.terms.join()) &&
    sameSql(a.where, b.where)
  );
}

/** The indexes or UNIQUE constraints that already do what `index` asks for. */
function findMatch(index: WantedIndex, current: Schema, wanted: Wanted): (Index | Key)[] {
  const namesake = findNamed(current.indexes, index.name);
  if (namesake && !index.anyName) return sameShape(namesake, index) ? [namesake] : [];
  const constraints = (findNamed(current.tables, index.table)?.uniques ?? []).filter(({ columns }) =>
    sameShape(index, { name: "", table: index.table, unique: true, terms: namesOf(columns).map(quoteName) }),
  );
  if (constraints.length > 0 || !index.anyName) return constraints;
  const unclaimed = notIn(
    current.indexes,
    wanted.indexes.filter(({ anyName }) => !anyName),
  );
  return unclaimed.filter((other) => sameShape(other, index));
}

/** The changes, one sentence each. */
export function summarize(changes: Changes): string[] {
  return [
    ...changes.droppedViews.map(({ name }) => `${name}: drop the view`),
    ...changes.droppedTables.map(({ name }) => `${name}: drop the table`),
    ...changes.droppedIndexes.map(({ name, table }) => `${table}: drop the index ${name}`),
    ...changes.newTables.map(({ name }) => `${name}: create the table`),
    ...changes.changedTables.flatMap(({ summary }) => summary),
    ...changes.newIndexes.map(({ name, table }) => `${table}: create the index ${name}`),
    ...changes.newViews.map(({ name }) => `${name}: create the view`),
  ];
}
