import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { DatabaseSync } from "node:sqlite";
import { onTestFinished } from "vitest";
import { openSource, type Source } from "../../../cli/adopt/source.ts";
import { quoteName } from "../../../cli/sql/names.ts";
import { appRoot } from "../../../cli/tools.ts";

export const DUMPS = join(appRoot, "test/fixtures/dumps");

export function fixture(name: string): Buffer {
  return readFileSync(join(DUMPS, name));
}

/** A folder that lasts until the test ends. */
export function scratchFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), "ledge-test-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return folder;
}

export function load(content: string | Uint8Array, name = "dump.sql"): Promise<Source> {
  const folder = scratchFolder();
  writeFileSync(join(folder, name), content);
  return openSource(join(folder, name), folder);
}

/** A number is spelled one way, so that 1.50 equals 1.5, but no digit is rounded. */
function spell(value: unknown, type: string): unknown {
  if (value instanceof Uint8Array) return Buffer.from(value).toString("hex");
  if (value === null) return null;
  if (type === "REAL") return Number(value);
  const text = String(value);
  return type.startsWith("NUMERIC") && text.includes(".") ? text.replace(/\.?0*$/, "") : text;
}

/** Every row of the tables that a server's own values name, as SQLite has it and as the server had it. */
export function bothSides(
  db: DatabaseSync,
  values: Buffer,
): [Record<string, unknown>, Record<string, unknown>] {
  const lines: { table: string; row: object }[] = JSON.parse(
    `[${values.toString().trim().split("\n").join()}]`,
  );
  const [ours, theirs]: Record<string, unknown>[] = [{}, {}];
  for (const [table, rows] of Map.groupBy(lines, (line) => line.table)) {
    const columns = db.prepare("SELECT name, type FROM pragma_table_xinfo(?)").all(table);
    const types = Object.fromEntries(columns.map(({ name, type }) => [name, String(type)]));
    const spelled = (row: object): object =>
      Object.fromEntries(Object.entries(row).map(([name, value]) => [name, spell(value, types[name] ?? "")]));
    ours[table] = db
      .prepare(`SELECT * FROM ${quoteName(table)}`, { readBigInts: true })
      .all()
      .map(spelled);
    theirs[table] = rows.map(({ row }) => spelled(row));
  }
  return [ours, theirs];
}
