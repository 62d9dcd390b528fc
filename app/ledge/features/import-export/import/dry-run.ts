import type { Database } from "../../../core/data/database.ts";
import { LedgeError } from "../../../core/schema/errors.ts";
import type { TableInfo } from "../../../core/schema/types.ts";
import type { ImportFile } from "../read/source.ts";
import type { DryRun, SheetRow } from "../types.ts";
import { addTallies, NO_ROWS, planChunk } from "./chunk.ts";
import { describeColumns, importableFields } from "./mapping.ts";
import type { ImportOptions } from "./options.ts";
import { Survey } from "./survey.ts";

const PREVIEWED_ROWS = 20;
const LISTED_ERRORS = 100;
/** Keeps it within one request's time and queries. */
const CHECKED_ROWS = 50_000;

function nothingMapped(table: TableInfo, headers: string[]): string {
  const names = importableFields(table).map(({ name }) => name);
  return `No column of the file (${headers.slice(0, 10).join(", ")}) names a field (${names.join(", ")}).`;
}

/** What importing a file would do. It writes nothing. */
export async function dryRun(
  db: Database,
  name: string,
  source: ImportFile,
  options: ImportOptions,
): Promise<Omit<DryRun, "upload">> {
  const table = db.describe(name);
  const survey = await Survey.of(table, source, options);
  let sample: SheetRow[] | undefined;
  for await (const chunk of survey.chunks()) sample ??= chunk;
  const { layout, questions, notes } = survey.conclude();
  const { headers, sheets } = survey.sheet;
  const columns = describeColumns(table, headers, layout.mapped, sample ?? []);
  let found: Omit<DryRun, "upload"> = {
    ...NO_ROWS,
    errors: [],
    preview: [],
    outcomes: [],
    columns,
    match: layout.match,
    questions,
    notes,
    sheets,
    rows: survey.rows,
    checked: 0,
  };
  if (layout.mapped.every((field) => field === null))
    return {
      ...found,
      refused: found.rows,
      errors: [{ row: 1, field: null, message: nothingMapped(table, headers) }],
    };

  for await (const chunk of survey.chunks()) {
    const { rows, tally } = await planChunk(db, name, layout, chunk, "rehearse");
    const taken = rows
      .filter(({ errors }) => errors.length === 0)
      .slice(0, PREVIEWED_ROWS - found.preview.length);
    found = {
      ...found,
      ...addTallies(found, tally),
      errors: [...found.errors, ...rows.flatMap(({ errors }) => errors)].slice(0, LISTED_ERRORS),
      preview: [...found.preview, ...taken.map(({ values }) => values)],
      outcomes: [...found.outcomes, ...taken.map(({ source: { row }, outcome }) => ({ row, outcome }))],
      checked: found.checked + rows.length,
    };
    if (found.checked >= CHECKED_ROWS) break;
  }
  return found;
}

/** Refuses at once a file that a run could only fail on. */
export async function requireImportable(
  db: Database,
  name: string,
  source: ImportFile,
  options: ImportOptions,
): Promise<void> {
  const table = db.describe(name);
  const { mapped, sheet } = await Survey.of(table, source, options);
  if (mapped.every((field) => field === null)) throw new LedgeError(422, nothingMapped(table, sheet.headers));
}
