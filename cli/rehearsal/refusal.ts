import { CommandError } from "../errors.ts";
import type { Migration } from "../planner/files.ts";
import { WRITTEN_BY } from "../planner/replay.ts";
import { rewritesNamesIn } from "../planner/stored-names.ts";
import type { Loss } from "./losses.ts";
import { allowsLoss, lossMark, SKIP_MARK } from "./marks.ts";

const CASCADE_ADVICE = `
D1 keeps foreign keys on, whatever a PRAGMA says, so DROP TABLE runs the ON DELETE actions of other tables.
To change a table safely, delete this file, change the model and run \`npm run db:generate\`.`;

const SPLIT_ADVICE = `
A rebuild keeps only the tables and columns that \`db:generate\` knew of, and its deletes cascade into others.
To move data, fill the new table or column in one migration, and then generate the one that drops the old.
See "Splitting a table" in docs/migrations.md.`;

function describe({ table, column, fate, count, outOf }: Loss): string {
  if (column === undefined) return `${table}: ${count} of ${outOf} rows ${fate}`;
  const what = fate === "misfilled" ? "rows filled with the column's own name" : `values ${fate}`;
  return `${table}.${column}: ${count} of ${outOf} ${what}`;
}

/** Throws unless the migration marks every one of these losses as meant. `rows` says what it was tried on. */
export function requireMarked({ name, sql }: Migration, found: Loss[], rows: string): void {
  const losses = found.filter(
    ({ table, nameAfter = table, column }) =>
      ![table, nameAfter].some((one) => allowsLoss(sql, one, column)) && !rewritesNamesIn(sql, table, column),
  );
  if (losses.length === 0) return;
  const marks = losses.map(({ table, column }) =>
    lossMark(column === undefined ? table : `${table}.${column}`),
  );
  const dropsTable = /\bDROP\s+TABLE\b/i.test(sql);
  const mayBeCascade = dropsTable && losses.some(({ fate }) => fate !== "dropped");
  const isGenerated = sql.includes(WRITTEN_BY);
  throw new CommandError(
    [
      `migrations/${name} loses data, so no migration was applied. Rehearsed on ${rows}:`,
      ...losses.map((loss) => `  ${describe(loss)}`),
      ...(dropsTable && isGenerated && losses.some(({ fate, wasWritten }) => wasWritten || fate === "deleted")
        ? [SPLIT_ADVICE]
        : []),
      ...(mayBeCascade && !isGenerated ? [CASCADE_ADVICE] : []),
      "\nMend the file. Or, if the loss is meant, add to it:",
      ...marks.map((mark) => `  ${mark}`),
    ].join("\n"),
  );
}

export function cannotRehearse({ name }: Migration, failure: string): CommandError {
  return new CommandError(
    `migrations/${name} fails on sample rows, so no migration was applied: ${failure}\n` +
      `Mend the file. If it only needs rows more like your own, check it yourself and add to it:\n  ${SKIP_MARK}`,
  );
}
