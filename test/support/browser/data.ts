import { randomUUID } from "node:crypto";
import { globSync } from "node:fs";
import { join } from "node:path";
import { DatabaseSync } from "node:sqlite";
import { inject } from "vitest";
import type { Row } from "#ledge/schema";
import { cookieOf } from "./people.ts";

async function call(method: string, path: string, body?: object) {
  const response = await fetch(`${inject("app").origin}/api/v1/${path}`, {
    method,
    headers: { cookie: await cookieOf("admin"), "content-type": "application/json" },
    ...(body && { body: JSON.stringify(body) }),
  });
  if (!response.ok) throw new Error(`${method} ${path}: ${await response.text()}`);
  return ((await response.json()) as { data: Row }).data;
}

/** The API as the admin, to arrange rows and to look at them afterwards. */
export const api = {
  create: (table: string, values: object) => call("POST", table, values),
  get: (table: string, key: string) => call("GET", `${table}/${key}`),
  update: (table: string, key: string, values: object) => call("PATCH", `${table}/${key}`, values),
  delete: (table: string, key: string) =>
    call("POST", "_commit", { operations: [{ type: "delete", table, key }] }),
};

/** A word that no other test uses, since all share one database. */
export function unique(word: string) {
  return `${word}-${randomUUID().slice(0, 8)}`;
}

/** Someone with no history, for a journey that would disturb a seed user. Pass `who` to `visit` as `as`. */
export async function newUser(role: string) {
  const who = unique(role);
  const email = `${who}@example.com`;
  return { who, email, key: (await api.create("ledge_users", { name: who, email, role }))._key };
}

/** The app's SQLite file, to see values as they are stored. */
export function openDatabase({ readOnly = true } = {}) {
  const { root } = inject("app");
  const files = globSync(".wrangler/state/*/d1/*/*.sqlite", { cwd: root });
  const file = files.find((name) => !name.endsWith("metadata.sqlite")) ?? "";
  return new DatabaseSync(join(root, file), { readOnly, timeout: 10_000 });
}

/** Every row of a table, each value as an SQL literal so that its type and every digit count. */
export function literalRows(db: DatabaseSync, table: string) {
  const columns = db.prepare("select name from pragma_table_info(?)").all(table);
  const literals = columns.map(({ name }) => `quote("${String(name)}")`).join(" || ', ' || ");
  const rows = db.prepare(`select ${literals} as row from "${table}" order by 1`).all();
  return rows.map(({ row }) => String(row));
}
