import { env } from "cloudflare:workers";
import { is, SQL } from "drizzle-orm";
import { getTableConfig, SQLiteTable } from "drizzle-orm/sqlite-core";
import { createWorker } from "#ledge/worker/server";
import { allModels } from "../../app/ledge/core/data/build-models.ts";
import { Connection } from "../../app/ledge/core/sql/connection.ts";
import { Database } from "../../app/ledge/core/data/database.ts";
import { sqlText } from "../../app/ledge/core/schema/introspect-field.ts";
import { sql } from "./client.ts";
import { Registry } from "../../app/ledge/core/schema/registry.ts";

const names = (columns) => columns.map((column) => `"${column.name}"`).join(", ");

function defaultOf(column) {
  if (column.default === undefined) return "";
  return `default (${is(column.default, SQL) ? sqlText(column.default) : `'${column.mapToDriverValue(column.default)}'`})`;
}

/** Creates the Drizzle tables among `exported`. */
export async function createTables(exported) {
  for (const table of Object.values(exported).filter((value) => is(value, SQLiteTable))) {
    const config = getTableConfig(table);
    const parts = [
      ...config.columns.map((column) =>
        [
          `"${column.name}"`,
          column.getSQLType(),
          column.primary ? "primary key" : "",
          column.notNull ? "not null" : "",
          column.isUnique ? "unique" : "",
          defaultOf(column),
        ].join(" "),
      ),
      ...config.primaryKeys.map((key) => `primary key (${names(key.columns)})`),
      ...config.uniqueConstraints.map((unique) => `unique (${names(unique.columns)})`),
      ...config.checks.map((check) => `constraint "${check.name}" check (${sqlText(check.value)})`),
      ...config.foreignKeys.map((key) => {
        const { columns, foreignColumns, foreignTable } = key.reference();
        return `foreign key (${names(columns)}) references "${getTableConfig(foreignTable).name}" (${names(foreignColumns)}) on delete ${key.onDelete ?? "no action"} on update ${key.onUpdate ?? "no action"}`;
      }),
    ];
    await sql(`create table "${config.name}" (${parts.join(", ")})`);
    for (const { config: index } of config.indexes)
      await sql(`create index "${index.name}" on "${config.name}" (${names(index.columns)})`);
  }
}

/** The kit's API around these models, with no pages. */
export function workerOf(exported, options = {}) {
  return createWorker({
    name: "Test",
    models: { test: exported },
    pages: () => Promise.reject(new Error("No pages")),
    ...options,
  });
}

export const ADMIN = {
  id: "admin",
  name: "Admin",
  email: "admin@example.com",
  role: "admin",
  teamId: null,
  scopes: [],
};

export function databaseOf(exported, user = ADMIN, zone = "UTC") {
  const registry = new Registry([exported]);
  const models = registry.get(allModels);
  return new Database({ connection: new Connection(env.DB), registry, models, caller: { user }, zone });
}

/** The problem that a refused call throws. */
export function refusalOf(work) {
  return work.then(
    () => ({ status: "accepted" }),
    (error) => error.problem ?? Promise.reject(error),
  );
}

/** Every row with each value's storage class, so that equal means equal byte for byte. */
export async function dump(table) {
  const columns = await sql(`select name from pragma_table_info('${table}')`);
  const exact = columns.map(
    ({ name }) => `typeof("${name}") || ':' || quote("${name}") || hex("${name}") as "${name}"`,
  );
  return sql(
    `select ${exact.join(", ")} from "${table}" order by ${columns.map((_, index) => index + 1).join(", ")}`,
  );
}
