import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";

export interface Migration {
  /** The file's name, which is also what D1 records as applied. */
  name: string;
  sql: string;
}

function numberOf(name: string): number {
  return Number.parseInt(name, 10);
}

/** An app's migrations, in the order in which wrangler applies them. */
export function readMigrations(root: string): Migration[] {
  const folder = join(root, "migrations");
  return (existsSync(folder) ? readdirSync(folder) : [])
    .filter((name) => name.endsWith(".sql"))
    .toSorted((a, b) => numberOf(a) - numberOf(b) || (a < b ? -1 : 1))
    .map((name) => ({ name, sql: readFileSync(join(folder, name), "utf8") }));
}

/** A migration numbered to follow `earlier`. */
export function nextMigration(earlier: Migration[], title: string, sql: string): Migration {
  const last = Math.max(0, ...earlier.map(({ name }) => numberOf(name) || 0));
  const words = title.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? ["changes"];
  // NNNN_ledge_*.sql marks a copy of one of the kit's own.
  const slug = words
    .join("_")
    .replace(/^ledge_/, "app_ledge_")
    .slice(0, 60);
  return { name: `${String(last + 1).padStart(4, "0")}_${slug}.sql`, sql };
}

/** Writes a migration and returns its path. */
export function writeMigration(root: string, { name, sql }: Migration): string {
  const path = join(root, "migrations", name);
  mkdirSync(join(root, "migrations"), { recursive: true });
  writeFileSync(path, sql, { flag: "wx" });
  return path;
}
