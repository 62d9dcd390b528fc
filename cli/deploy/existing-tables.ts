import { compareTable } from "../planner/compare-table.ts";
import { findNamed, fold, namesOf, notIn } from "../sql/names.ts";
import { parseTable } from "../sql/parse.ts";
import { referenceFault } from "../sql/probes.ts";
import { keyColumns, type Schema, type Table } from "../sql/schema.ts";
import type { SchemaObject } from "./database.ts";
import type { Step } from "./history.ts";

function uniquesOf({ uniques }: Table): string {
  return uniques
    .map(({ columns }) => fold(namesOf(columns).join()))
    .toSorted()
    .join(";");
}

/** Reads a deployed table as adopting it would have: without the references that lead nowhere. */
function asAdopted({ name, sql }: SchemaObject, schema: Schema): Table {
  const table = parseTable(name, sql);
  const foreignKeys = table.foreignKeys.map((key) => {
    const parent = findNamed(schema.tables, key.table);
    return parent && key.references.length === 0 ? { ...key, references: keyColumns(parent) } : key;
  });
  return { ...table, foreignKeys: foreignKeys.filter((key) => !referenceFault(key, schema)) };
}

/** What the deployed database would need in order to be as an adoption's migration leaves it. */
export function differencesFrom({ before, after }: Step, objects: SchemaObject[]): string[] {
  const ofType = (type: string): SchemaObject[] => objects.filter((object) => object.type === type);
  const ofTables = notIn(after.tables, before.tables).flatMap((wanted) => {
    const object = findNamed(ofType("table"), wanted.name);
    if (!object) return [`${wanted.name}: create the table`];
    // Adopting respells checks, so their text says little.
    const found = { ...asAdopted(object, after), checks: wanted.checks };
    const { summary } = compareTable(found, wanted, found.uniques);
    return uniquesOf(found) === uniquesOf(wanted)
      ? summary
      : [...summary, `${wanted.name}: change what is unique`];
  });
  const missing = (type: string, key: "indexes" | "views" | "triggers"): string[] =>
    notIn<{ name: string }>(after[key], [...before[key], ...ofType(type)]).map(
      ({ name }) => `${name}: create the ${type}`,
    );
  return [
    ...ofTables,
    ...missing("index", "indexes"),
    ...missing("view", "views"),
    ...missing("trigger", "triggers"),
  ];
}
