import type { DatabaseSync } from "node:sqlite";
import { findNamed, isPlatformName, namesOf } from "./names.ts";
import { parseIndex, parseTable } from "./parse.ts";
import { keyColumns, type Schema } from "./schema.ts";
import { portableSql } from "./text.ts";

// Shadow tables hold the insides of a virtual table.
const OBJECTS = `
  SELECT type, name, tbl_name, sql FROM sqlite_schema
  WHERE sql IS NOT NULL AND tbl_name NOT IN (SELECT name FROM pragma_table_list WHERE type = 'shadow')
  ORDER BY rowid`;

/** Everything in a database but SQLite's and D1's own tables, in order of creation. */
export function readSchema(db: DatabaseSync): Schema {
  const schema: Schema = { tables: [], indexes: [], views: [], triggers: [], virtualTables: [] };
  for (const row of db.prepare(OBJECTS).all()) {
    const [name, table, sql] = [String(row.name), String(row.tbl_name), String(row.sql)];
    if (isPlatformName(table)) continue;
    if (row.type === "index") schema.indexes.push(parseIndex(name, table, sql));
    else if (row.type === "view") schema.views.push({ name, sql: portableSql(sql) });
    else if (row.type === "trigger") schema.triggers.push({ name, table, sql: portableSql(sql) });
    else if (/^CREATE VIRTUAL/i.test(sql)) schema.virtualTables.push({ name });
    else schema.tables.push(parseTable(name, sql));
  }
  for (const key of schema.tables.flatMap((table) => table.foreignKeys)) {
    const parent = findNamed(schema.tables, key.table);
    if (parent && key.references.length === 0) key.references = keyColumns(parent);
  }
  return schema;
}

/** The columns of a table or view that can be written, or of a view that can be read. */
export function readColumns(db: DatabaseSync, name: string): { name: string; type: string }[] {
  const rows = db.prepare("SELECT name, type FROM pragma_table_info(?)").all(name);
  return rows.map((row) => ({ name: String(row.name), type: String(row.type) }));
}

/** The names that tables, views and indexes have, which must all differ. */
export function objectNames({ tables, virtualTables, views, indexes }: Schema): string[] {
  return namesOf([...tables, ...virtualTables, ...views, ...indexes]);
}
