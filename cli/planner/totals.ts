import type { TotalStatements } from "../../app/ledge/core/data/rules/total-statements.ts";
import { lossMark } from "../rehearsal/marks.ts";
import type { Migration } from "./files.ts";

// The schema does not show what a total adds up, so the migration that fills one notes its checksum in a comment.

const MARK = /^-- ledge: total (.+) ([\da-f]{8}|removed)\s*$/gm;

function markOf(name: string, checksum: string): string {
  return `-- ledge: total ${name} ${checksum}`;
}

function nameOf({ table, column }: TotalStatements): string {
  return `${table}.${column}`;
}

function recordedTotals(migrations: Migration[]): Map<string, string> {
  const marks = migrations.flatMap(({ sql }) => [...sql.matchAll(MARK)]);
  const latest = new Map(marks.map(([, name = "", checksum = ""]) => [name, checksum]));
  return new Map([...latest].filter(([, checksum]) => checksum !== "removed"));
}

/** Fills the totals that are new or changed, and those above them. A table that is not `present` yet has no rows. */
export function planTotals(
  migrations: Migration[],
  totals: TotalStatements[],
  isPresent: (table: string) => boolean,
): { summary: string[]; statements: string[] } {
  const recorded = recordedTotals(migrations);
  const due: TotalStatements[] = [];
  for (const total of totals) {
    const isChanged = recorded.get(nameOf(total)) !== total.checksum;
    if (isChanged || due.some(({ table }) => table === total.child)) due.push(total);
  }
  const removed = [...recorded.keys()].filter((name) => !totals.some((total) => nameOf(total) === name));
  return {
    summary: [
      ...due.map(({ table, column }) => `${table}: work out the total ${column}`),
      ...removed.map((name) => name.replace(/\.(?=[^.]*$)/, ": stop keeping the total ")),
    ],
    statements: [
      ...removed.map((name) => markOf(name, "removed")),
      ...due.flatMap((total) => [
        markOf(nameOf(total), total.checksum),
        ...(isPresent(total.table) ? [lossMark(nameOf(total)), total.mend] : []),
      ]),
    ],
  };
}
