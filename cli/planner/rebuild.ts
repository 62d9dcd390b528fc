import { referenceGroups, refersTo } from "../sql/graph.ts";
import { findNamed, namesOf, notIn, quoteName, quoteNames, quoteText, sameName } from "../sql/names.ts";
import { printIndex, printTable } from "../sql/print.ts";
import { columnOfTerm } from "../sql/probes.ts";
import { type Index, keyColumns, NO_ACTION, type Schema, type Table } from "../sql/schema.ts";
import { refill } from "./refill.ts";

const SCRATCH = "ledge_migration";

const OWN_WRITES = [
  `(CREATE TABLE|INSERT INTO) "?(${SCRATCH}_|sqlite_sequence)`,
  `INSERT OR ABORT INTO .* FROM "${SCRATCH}_rows_`,
  `(UPDATE OR IGNORE|DELETE FROM) "`,
].map((start) => new RegExp(`^${start}`, "s"));

/** Whether a statement is one of those by which a rebuild sets rows aside and puts them back. They add no data. */
export function isRebuildStep(sql: string): boolean {
  return OWN_WRITES.some((pattern) => pattern.test(sql));
}

export interface Rebuild {
  /** The schema at the start of the rebuild. */
  current: Schema;
  /** The new definitions of the tables to replace. */
  replaced: Table[];
  dropped: Table[];
  /** Every index that the replaced tables are to have. */
  indexes: Index[];
}

/**
 * Replaces and drops tables without losing a row elsewhere. D1 cannot turn foreign keys off, so dropping a
 * table runs its children's ON DELETE actions. Those children's rows are therefore set aside and put back too.
 */
export function rebuild({ current, replaced, dropped, indexes }: Rebuild): string[] {
  const removed = [...replaced, ...dropped];
  if (removed.length === 0) return [];
  const groups = referenceGroups(withDependants(current.tables, removed));
  const emptied = groups.flat();
  const refilled = referenceGroups(
    notIn(emptied, dropped).map((table) => findNamed(replaced, table.name) ?? table),
  ).flat();
  const refills = refilled.map((table) =>
    refill(findNamed(emptied, table.name) ?? table, table, `${SCRATCH}_rows_${table.name}`),
  );
  const triggers = current.triggers.filter(({ table }) => findNamed(emptied, table));
  const lookupsBefore = missingLookups(current.tables, emptied, current.indexes, "old");
  const lookupsAfter = missingLookups(replaced, emptied, indexes, "new");
  const counted = replaced.filter(
    ({ name, primaryKey }) =>
      primaryKey?.autoIncrement && findNamed(emptied, name)?.primaryKey?.autoIncrement,
  );
  const counters = keepCounters(counted);
  return [
    "-- D1 keeps foreign keys on, so the rows that a DROP TABLE would delete or change are set aside first.",
    "PRAGMA defer_foreign_keys = on",
    ...triggers.map(({ name }) => `DROP TRIGGER ${quoteName(name)}`),
    ...refills.flatMap(({ save }) => save),
    ...counters.save,
    ...lookupsBefore.map(printIndex),
    ...groups.flatMap(breakCascades),
    ...emptied.toReversed().map(({ name }) => `DELETE FROM ${quoteName(name)}`),
    ...swapTables(groups, { current, replaced, dropped, indexes: [...indexes, ...lookupsAfter] }),
    ...(refilled.length > 0 ? ["-- The rows go back before the triggers do."] : []),
    ...counters.restore,
    ...refills.flatMap(({ restore }) => restore),
    ...[...lookupsBefore.filter(({ table }) => !findNamed(removed, table)), ...lookupsAfter].map(
      ({ name }) => `DROP INDEX ${quoteName(name)}`,
    ),
    ...triggers.filter(({ table }) => !findNamed(dropped, table)).map(({ sql }) => sql),
    ...checkReferences([
      ...refilled,
      ...notIn(current.tables, emptied).filter((table) => refersTo(table, replaced)),
    ]),
  ];
}

/**
 * Drops each table and creates its successor at once, because the next DROP compiles cascades that fail if
 * any table is missing. For that reason a table that leaves a circle has a stand-in until the last has gone.
 */
function swapTables(groups: Table[][], { current, replaced, dropped, indexes }: Rebuild): string[] {
  const standIns = groups
    .filter((group) => group.length > 1)
    .flatMap((group) => group.filter(({ name }) => findNamed(dropped, name)))
    .map((table) => ({ ...table, foreignKeys: [] }));
  const allIndexes = [...indexes, ...current.indexes.filter(({ table }) => findNamed(standIns, table))];
  const drop = ({ name }: Table): string => `DROP TABLE ${quoteName(name)}`;
  const swaps = groups
    .flat()
    .toReversed()
    .flatMap((table) => {
      const successor = findNamed([...replaced, ...standIns], table.name);
      if (!successor) return findNamed(dropped, table.name) ? [drop(table)] : [];
      const ownIndexes = allIndexes.filter((index) => sameName(index.table, table.name));
      return [drop(table), printTable(successor), ...ownIndexes.map(printIndex)];
    });
  return [...swaps, ...standIns.map(drop)];
}

/** The tables themselves, and all whose rows SQLite would act on when theirs go. */
function withDependants(tables: Table[], start: Table[]): Table[] {
  const found = tables.filter(
    ({ name, foreignKeys }) =>
      findNamed(start, name) ??
      foreignKeys.some(
        (key) => findNamed(start, key.table) && (key.onDelete !== NO_ACTION || key.onUpdate !== NO_ACTION),
      ),
  );
  return found.length === start.length ? found : withDependants(tables, found);
}

/** Indexes for the time of the rebuild. Without one, each parent row costs a scan of its child table. */
function missingLookups(children: Table[], parents: Table[], indexes: Index[], age: string): Index[] {
  const lookups = children.flatMap((table) => {
    const leading = [
      keyColumns(table)[0],
      ...table.uniques.map(({ columns }) => columns[0]?.name),
      ...indexes
        .filter((index) => sameName(index.table, table.name) && !index.where)
        .map(({ terms }) => columnOfTerm(terms[0] ?? "")),
    ];
    return table.foreignKeys
      .filter((key) => findNamed(parents, key.table))
      .filter(
        ({ columns }) =>
          columns.length > 1 || !leading.some((name) => sameName(name ?? "", columns[0] ?? "")),
      )
      .map(({ columns }) => ({ table: table.name, unique: false, terms: columns.map(quoteName) }));
  });
  return lookups.map((lookup, index) => ({ ...lookup, name: `${SCRATCH}_${age}_lookup_${index + 1}` }));
}

/** D1 follows a cascade ten rows deep at most, so chains within a circle of tables are cut first. */
function breakCascades(group: Table[]): string[] {
  return group.flatMap((table) =>
    table.foreignKeys
      .filter((key) => key.onDelete === "CASCADE" && findNamed(group, key.table))
      .flatMap((key) => {
        const update = `UPDATE OR IGNORE ${quoteName(table.name)} SET`;
        const nullable = key.columns.find((name) => !findNamed(table.columns, name)?.notNull);
        if (nullable) return [`${update} ${quoteName(nullable)} = NULL`];
        if (!sameName(key.table, table.name)) return [];
        return [`${update} (${quoteNames(key.columns)}) = (${quoteNames(key.references)})`];
      }),
  );
}

/** AUTOINCREMENT promises never to reuse a key, and a table's counter is dropped with it. */
function keepCounters(tables: Table[]): { save: string[]; restore: string[] } {
  if (tables.length === 0) return { save: [], restore: [] };
  const copy = `${SCRATCH}_counters`;
  const names = namesOf(tables).map(quoteText).join(", ");
  return {
    save: [`CREATE TABLE ${copy} AS SELECT name, seq FROM sqlite_sequence WHERE name IN (${names})`],
    restore: [`INSERT INTO sqlite_sequence SELECT name, seq FROM ${copy}`, `DROP TABLE ${copy}`],
  };
}

/** D1 would also refuse broken references at the commit, but only as an "internal error". */
function checkReferences(tables: Table[]): string[] {
  return tables
    .filter(({ foreignKeys }) => foreignKeys.length > 0)
    .flatMap(({ name }) => [
      `CREATE TABLE ${SCRATCH}_check (broken CONSTRAINT ${quoteName(`rows of ${name} refer to missing rows`)} CHECK (broken = 0))`,
      `INSERT INTO ${SCRATCH}_check SELECT count(*) FROM pragma_foreign_key_check(${quoteText(name)})`,
      `DROP TABLE ${SCRATCH}_check`,
    ]);
}
