import { fold, freeName, isPlatformName } from "../../sql/names.ts";
import type { Catalog, DumpedTable } from "./catalog.ts";

/** SQLite has no schemas and ignores case. A table keeps its name unless that makes it another's namesake. */
export function nameTables(tables: DumpedTable[], catalog: Catalog): Map<DumpedTable, string> {
  const names = new Map<DumpedTable, string>();
  const namesakes = Map.groupBy(tables, ({ name }) => fold(name));
  const keepsName = (table: DumpedTable): boolean => {
    const rivals = namesakes.get(fold(table.name)) ?? [];
    const owner = rivals.length === 1 ? table : rivals.find(({ schema }) => schema === "public");
    return owner === table && !isPlatformName(table.name);
  };
  for (const table of tables.filter(keepsName)) names.set(table, table.name);
  for (const table of tables.filter((other) => !names.has(other))) {
    const { schema, name } = table;
    const given = freeName(`${schema || "table"}_${name}`, [...names.values()], "_");
    names.set(table, given);
    catalog.notes.add(`${schema ? `${schema}.` : ""}${name} is now ${given}, since its name was taken`);
  }
  return names;
}
