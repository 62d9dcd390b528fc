import { messageOf } from "../errors.ts";
import { type D1Database, runBatch } from "../local/d1.ts";
import { findNamed, includesName, namesOf, quoteName } from "../sql/names.ts";
import { printIndex, printTable } from "../sql/print.ts";
import { probeTrigger, probeView, referenceFault } from "../sql/probes.ts";
import {
  type Key,
  MAX_COLUMNS,
  type Schema,
  storedColumns,
  type Table,
  type Trigger,
} from "../sql/schema.ts";

const COLLATIONS = ["BINARY", "NOCASE", "RTRIM"];

export interface Rehearsal {
  /** What D1 accepts, in an order in which it can be created. */
  schema: Schema;
  /** The rest, each with its reason. */
  notTaken: string[];
}

/** Tries a schema on an empty D1, whose SQLite has tighter limits and fewer functions than most. */
export async function rehearse(db: D1Database, source: Schema): Promise<Rehearsal> {
  const notTaken = source.virtualTables.map(({ name }) => `table ${name}: it is a virtual table`);
  const tables: Table[] = [];
  for (const table of source.tables) {
    const taken = await takeTable(db, withKnownCollations(table, notTaken), notTaken);
    if (taken) tables.push(taken);
  }
  const indexes = await takeEach("index", source.indexes, notTaken, (index) =>
    runBatch(db, [printIndex(index)]),
  );
  const views = await takeEach("view", source.views, notTaken, ({ name, sql }) =>
    runBatch(db, [sql, probeView(name)]),
  );
  const triggers = await takeEach("trigger", source.triggers, notTaken, (trigger) =>
    createTrigger(db, trigger),
  );

  const withReferences = tables.map((table) => ({
    ...table,
    foreignKeys: table.foreignKeys.filter((key) => {
      const fault = referenceFault(key, { tables, indexes });
      if (fault) notTaken.push(`reference from ${table.name}.${key.columns.join(", ")}: ${fault}`);
      return !fault;
    }),
  }));
  return { schema: { tables: withReferences, indexes, views, triggers, virtualTables: [] }, notTaken };
}

function faultOf(attempt: Promise<void>): Promise<string | undefined> {
  return attempt.then(
    () => undefined,
    (error: unknown) => messageOf(error).replace(/ at offset \d+/, ""),
  );
}

/** Goes round again while that helps, because one view or trigger may need a later one. */
async function takeEach<T extends { name: string }>(
  kind: string,
  objects: T[],
  notTaken: string[],
  create: (object: T) => Promise<void>,
): Promise<T[]> {
  const faults = new Map<T, string>();
  for (const object of objects) {
    const fault = await faultOf(create(object));
    if (fault) faults.set(object, fault);
  }
  const taken = objects.filter((object) => !faults.has(object));
  if (taken.length > 0) return [...taken, ...(await takeEach(kind, [...faults.keys()], notTaken, create))];
  for (const [{ name }, fault] of faults) notTaken.push(`${kind} ${name}: ${fault}`);
  return [];
}

async function createTrigger(db: D1Database, trigger: Trigger): Promise<void> {
  const { results } = await db
    .prepare(`PRAGMA table_info(${quoteName(trigger.table)})`)
    .all<{ name: string }>();
  await runBatch(db, [trigger.sql, probeTrigger(trigger, namesOf(results))]);
}

function withKnownCollations(table: Table, notTaken: string[]): Table {
  const known = <T extends { name: string; collation?: string }>(column: T): T => {
    if (column.collation === undefined || includesName(COLLATIONS, column.collation)) return column;
    notTaken.push(`collation ${column.collation} of ${table.name}.${column.name}: D1 does not have it`);
    return { ...column, collation: undefined };
  };
  const knownKey = (key: Key): Key => ({ ...key, columns: key.columns.map(known) });
  return {
    ...table,
    columns: table.columns.map(known),
    primaryKey: table.primaryKey && knownKey(table.primaryKey),
    uniques: table.uniques.map(knownKey),
  };
}

/** Creates a table without its references, leaving out any check or default that D1 cannot run. */
async function takeTable(db: D1Database, table: Table, notTaken: string[]): Promise<Table | undefined> {
  const name = quoteName(table.name);
  const attempt = (version: Table): Promise<string | undefined> =>
    faultOf(
      runBatch(db, [
        `DROP TABLE IF EXISTS ${name}`,
        printTable({ ...version, foreignKeys: [] }),
        `INSERT INTO ${name} (${quoteName(storedColumns(table)[0] ?? "")}) SELECT NULL WHERE 0`,
      ]),
    );
  if (!(await attempt(table))) return table;

  let taken: Table = {
    ...table,
    checks: [],
    columns: table.columns.map((column) => ({ ...column, default: undefined })),
  };
  const fault =
    table.columns.length > MAX_COLUMNS ? `D1 allows ${MAX_COLUMNS} columns at most` : await attempt(taken);
  if (fault) {
    notTaken.push(`table ${table.name}: ${fault}`);
    return undefined;
  }
  const add = async (part: string, version: Table): Promise<void> => {
    const partFault = await attempt(version);
    if (partFault) notTaken.push(`${part}: ${partFault}`);
    else taken = version;
  };
  for (const check of table.checks) {
    await add(`check (${check.expression}) of ${table.name}`, { ...taken, checks: [...taken.checks, check] });
  }
  for (const column of table.columns.filter((candidate) => candidate.default !== undefined)) {
    const columns = taken.columns.map((other) => findNamed([column], other.name) ?? other);
    await add(`default of ${table.name}.${column.name}`, { ...taken, columns });
  }
  return taken;
}
