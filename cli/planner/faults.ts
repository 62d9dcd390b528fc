import type { DatabaseSync } from "node:sqlite";
import { messageOf } from "../errors.ts";
import { findNamed, namesOf } from "../sql/names.ts";
import { probeTrigger, probeView, referenceFault } from "../sql/probes.ts";
import { readColumns, readSchema } from "../sql/read.ts";
import { MAX_COLUMNS } from "../sql/schema.ts";
import type { Wanted, WantedView } from "./describe-models.ts";

/** What would fail only once it is used, one sentence each. */
export function findFaults(db: DatabaseSync, wanted: Wanted): string[] {
  const schema = readSchema(db);
  const compile = (subject: string, probe: () => string): string[] => {
    try {
      db.prepare(probe());
      return [];
    } catch (error) {
      return [
        `${subject} would not work: ${messageOf(error)}. Change or drop it in a migration of your own first.`,
      ];
    }
  };
  const ofViews = schema.views.flatMap(({ name }) => compile(`The view ${name}`, () => probeView(name)));
  return [
    ...schema.tables
      .filter(({ columns }) => columns.length > MAX_COLUMNS)
      .map(({ name }) => `${name} has more than the ${MAX_COLUMNS} columns that D1 allows.`),
    ...schema.tables.flatMap(({ name, foreignKeys }) =>
      foreignKeys.flatMap((key) => {
        const fault = referenceFault(key, schema);
        return fault
          ? [`${name}.${key.columns.join(", ")} refers to ${key.table}, but ${fault}. Is its model exported?`]
          : [];
      }),
    ),
    ...ofViews,
    ...schema.triggers.flatMap((trigger) =>
      compile(`The trigger ${trigger.name}`, () =>
        probeTrigger(trigger, namesOf(readColumns(db, trigger.table))),
      ),
    ),
    ...(ofViews.length > 0 ? [] : wanted.views.flatMap((view) => viewMismatches(db, view))),
  ];
}

function viewMismatches(db: DatabaseSync, { name, columns, sql }: WantedView): string[] {
  if (sql) return [];
  const actual = readColumns(db, name);
  if (actual.length === 0) return [`The view ${name} is marked .existing(), but no migration creates it.`];
  return columns
    .filter((column) => !findNamed(actual, column))
    .map((column) => `The view ${name} has no column ${column}.`);
}
