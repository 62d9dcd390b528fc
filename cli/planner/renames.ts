import type { DatabaseSync } from "node:sqlite";
import { CommandError, messageOf } from "../errors.ts";
import { findNamed, includesName, isKitName, notIn, quoteName, sameName } from "../sql/names.ts";
import { readSchema } from "../sql/read.ts";
import type { Schema } from "../sql/schema.ts";
import type { Wanted } from "./describe-models.ts";

/** Starts the name that a table or column has while another one takes its old name. */
export const SWAP_PREFIX = "ledge_migration_swap_";

export interface Rename {
  /** The table of a column. Absent when a table is renamed. */
  table?: string;
  from: string;
  to: string;
}

/** The values of `--rename` that ask for it, the fullest first. */
function spellingsOf({ table, from, to }: Rename): string[] {
  const short = `${from}=${to}`;
  return table === undefined ? [short] : [`${table}.${short}`, `${table}.${from}=${table}.${to}`, short];
}

export function printRename({ table, from, to }: Rename): string {
  return table === undefined
    ? `ALTER TABLE ${quoteName(from)} RENAME TO ${quoteName(to)}`
    : `ALTER TABLE ${quoteName(table)} RENAME COLUMN ${quoteName(from)} TO ${quoteName(to)}`;
}

export function summarizeRename({ table, from, to }: Rename): string {
  return table === undefined
    ? `${from}: rename the table to ${to}`
    : `${table}: rename the column ${from} to ${to}`;
}

/** Names that must differ from each other: those of the tables, or of one table's columns. */
interface Namespace {
  table?: string;
  present: { name: string }[];
  wanted: { name: string }[];
}

function namespacesOf(current: Schema, wanted: Wanted): Namespace[] {
  const ownTables = current.tables.filter(({ name }) => !isKitName(name));
  return [
    { present: ownTables, wanted: wanted.tables },
    ...ownTables.map(({ name, columns }) => ({
      table: name,
      present: columns,
      wanted: findNamed(wanted.tables, name)?.columns ?? [],
    })),
  ];
}

function pairings({ table, present, wanted }: Namespace): Rename[] {
  return present.flatMap(({ name: from }) => wanted.map(({ name: to }) => ({ table, from, to })));
}

/** Every pairing of a table or column that is gone with one that is new. */
export function possibleRenames(current: Schema, models: Wanted): Rename[] {
  return namespacesOf(current, models).flatMap(({ table, present, wanted }) =>
    pairings({ table, present: notIn(present, wanted), wanted: notIn(wanted, present) }),
  );
}

/** The requested renames that free each name which one of them takes, and fill each wanted name that one frees. */
function fittingRenames(namespace: Namespace, requests: string[]): Rename[] {
  const mentioned = (items: { name: string }[]): { name: string }[] =>
    items.filter(({ name }) =>
      requests.some((request) => request.toLowerCase().includes(name.toLowerCase())),
    );
  const { table, present, wanted } = namespace;
  const asked = pairings({ table, present: mentioned(present), wanted: mentioned(wanted) }).filter(
    (rename) => !sameName(rename.from, rename.to) && requests.some((request) => asksFor(request, rename)),
  );
  function settle(renames: Rename[]): Rename[] {
    const fitting = renames.filter(
      ({ from, to }) =>
        (!findNamed(wanted, from) || renames.some((other) => sameName(other.to, from))) &&
        (!findNamed(present, to) || renames.some((other) => sameName(other.from, to))),
    );
    return fitting.length === renames.length ? fitting : settle(fitting);
  }
  return settle(asked);
}

function asksFor(request: string, rename: Rename): boolean {
  return includesName(spellingsOf(rename), request);
}

/** In a swap or a chain, each old name is given up before any new one is taken. */
function stepsOf(renames: Rename[]): Rename[] {
  if (!renames.some(({ to }) => renames.some(({ from }) => sameName(from, to)))) return renames;
  return [
    ...renames.map((rename, index) => ({ ...rename, to: SWAP_PREFIX + index })),
    ...renames.map((rename, index) => ({ ...rename, from: SWAP_PREFIX + index })),
  ];
}

/**
 * Renames in the replayed database, where SQLite also rewrites the views, triggers and references.
 * `steps` are the renames as the migration has to make them.
 */
export function applyRenames(
  db: DatabaseSync,
  wanted: Wanted,
  requests: string[],
): { renames: Rename[]; steps: Rename[] } {
  const [first] = requests;
  if (first === undefined) return { renames: [], steps: [] };
  const current = readSchema(db);
  const groups = namespacesOf(current, wanted).map((namespace) => fittingRenames(namespace, requests));
  const countFor = (request: string): number => groups.flat().filter((one) => asksFor(request, one)).length;
  const isUnambiguous = (rename: Rename): boolean =>
    requests.some((request) => asksFor(request, rename) && countFor(request) === 1);
  // The tables come first, whatever the order of the flags, since a column's rename uses its table's new name.
  const renames = groups.map((group) => group.filter(isUnambiguous)).find((group) => group.length > 0);
  if (!renames) {
    const problem = countFor(first) > 1 ? "fits several tables" : "fits nothing that is gone and new";
    const choices = listRenames(possibleRenames(current, wanted));
    throw new CommandError([`--rename ${first} ${problem}. It takes SQL names.`, ...choices].join("\n"));
  }
  const done = requests.filter(
    (request) => countFor(request) === 1 && renames.some((one) => asksFor(request, one)),
  );
  const steps = stepsOf(renames);
  try {
    for (const step of steps) db.exec(printRename(step));
  } catch (error) {
    throw new CommandError(`--rename ${done.join(" --rename ")} failed: ${messageOf(error)}`);
  }
  const rest = applyRenames(
    db,
    wanted,
    requests.filter((request) => !done.includes(request)),
  );
  return { renames: [...renames, ...rest.renames], steps: [...steps, ...rest.steps] };
}

/** The flags to choose from, ready to paste into a shell. */
export function listRenames(renames: Rename[]): string[] {
  return renames.map((rename) => {
    const [value = ""] = spellingsOf(rename);
    return `  --rename ${/^[\w.=]+$/.test(value) ? value : JSON.stringify(value)}`;
  });
}
