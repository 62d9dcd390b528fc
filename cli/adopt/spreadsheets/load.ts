import type { DatabaseSync } from "node:sqlite";
import { LedgeError } from "../../../app/ledge/core/schema/errors.ts";
import { wordsOf } from "../../../app/ledge/core/schema/names.ts";
import { asText } from "../../../app/ledge/core/schema/kinds/kind.ts";
import { looksEmpty } from "../../../app/ledge/features/import-export/read/rows.ts";
import { SheetRemarks } from "../../../app/ledge/features/import-export/read/sheet-remarks.ts";
import type { Sheet } from "../../../app/ledge/features/import-export/read/source.ts";
import type { SheetRow } from "../../../app/ledge/features/import-export/types.ts";
import { CommandError } from "../../errors.ts";
import { freeName, quoteName } from "../../sql/names.ts";
import type { Findings } from "../loader.ts";
import { ColumnGuess, type Guess } from "./column-guess.ts";
import { findKey } from "./key.ts";
import { readSheets } from "./sheets.ts";

const STAGED = "temp.staged_rows";

interface SheetColumn extends Guess {
  name: string;
  index: number;
}

/** A name for SQL that none of `taken` has, and that is added to them. */
function takeName(title: string, fallback: string, taken: string[]): string {
  const spelt = title.slice(0, 60).replace("%", " percent ").replace("#", " number ");
  const name = freeName(wordsOf(spelt.replace(/[^\p{L}\p{M}\p{N}]+/gu, " ")).join("_") || fallback, taken);
  taken.push(name);
  return name;
}

async function* recordsOf(sheet: Sheet, remarks = new SheetRemarks({})): AsyncGenerator<SheetRow> {
  for await (const batch of sheet.rows()) {
    for (const row of batch) {
      if (row.fault)
        throw new CommandError(
          `row ${row.row} does not fit. ${row.fault.message.replace(/ Is a .*/, "")} Mend its separators or quotes`,
        );
      if (remarks.takes(row)) yield row;
    }
  }
}

function hasValue({ cells, broken }: SheetRow, index: number): boolean {
  return !looksEmpty(cells[index]) && !broken?.includes(index);
}

/** Reads the whole sheet once. A sheet without records gives no columns. */
async function guessColumns(
  sheet: Sheet,
  table: string,
  { notes, notTaken }: Findings,
): Promise<SheetColumn[]> {
  const [remarks, taken] = [new SheetRemarks({}), Array<string>()];
  const columns = sheet.headers.map((header, index) => {
    const name = takeName(header, `column_${index + 1}`, taken);
    return {
      name,
      index,
      header,
      guess: new ColumnGuess(name, sheet.isContinental),
      errors: 0,
      firstError: "",
    };
  });
  let count = 0;
  for await (const row of recordsOf(sheet, remarks)) {
    count++;
    for (const column of columns) {
      const { index } = column;
      if (hasValue(row, index)) column.guess.see(row.cells[index] ?? null, row.shown?.[index], row.row);
      else if (row.broken?.includes(index) && column.errors++ === 0)
        column.firstError = `${asText(row.cells[index])} in row ${row.row}`;
    }
  }
  if (count === 0) return [];
  const inTable = (note: string): string => `${table}: ${note}`;
  notes.push(...[...sheet.notes, ...remarks.cellNotes()].map(inTable));
  notTaken.push(...remarks.leftOutNotes().map(inTable));
  for (const { name, errors, firstError } of columns)
    if (errors > 0)
      notTaken.push(
        `${table}.${name}: cells with an error (${errors}) are left empty, the first being ${firstError}`,
      );
  const hasCommas = columns.some(({ guess }) => guess.numbers.shown.has("comma"));
  return columns
    .filter(({ header, index, guess }) => guess.filled > 0 || header !== `Column ${index + 1}`)
    .map(({ name, index, guess }) => ({ name, index, ...guess.conclude(hasCommas) }));
}

/** The rows go through a temporary table, since the key can be chosen only once they are converted. */
async function writeTable(
  db: DatabaseSync,
  sheet: Sheet,
  table: string,
  columns: SheetColumn[],
): Promise<string> {
  const names = columns.map(({ name }) => quoteName(name)).join(", ");
  db.exec(`CREATE TABLE ${STAGED} (${names})`);
  const insert = db.prepare(`INSERT INTO ${STAGED} VALUES (${columns.map(() => "?").join(", ")})`);
  for await (const row of recordsOf(sheet))
    insert.run(
      ...columns.map(({ index, convert }) =>
        hasValue(row, index) ? convert(row.cells[index] ?? null, row.shown?.[index]) : null,
      ),
    );
  const { key, unfit } = findKey(db, STAGED, table, columns);
  const generated = takeName(
    columns.some(({ name }) => name === "id") ? "row id" : "id",
    "id",
    columns.map(({ name }) => name),
  );
  const definitions = [
    ...(key ? [] : [`${quoteName(generated)} integer PRIMARY KEY`]),
    ...columns.map(
      ({ name, type }) => `${quoteName(name)} ${type}${name === key ? " PRIMARY KEY NOT NULL" : ""}`,
    ),
  ];
  db.exec(`CREATE TABLE main.${quoteName(table)} (${definitions.join(", ")});
    INSERT INTO main.${quoteName(table)} (${names}) SELECT * FROM ${STAGED};
    DROP TABLE ${STAGED}`);
  if (key) return `its key is ${key}, which differs in every row`;
  return `its key ${generated} is generated, as ${unfit ? `${unfit} is empty or repeated in some rows` : "no column is named like a key"}`;
}

function reportGuesses(table: string, columns: SheetColumn[], { notes, choices }: Findings): void {
  const kinds = [...Map.groupBy(columns, ({ kind }) => kind)].map(
    ([kind, some]) => `${kind} (${some.map(({ name }) => name).join(", ")})`,
  );
  notes.push(`${table}: guessed ${kinds.join("; ")}`);
  for (const { name, doubt, notes: own } of columns)
    notes.push(
      ...[...(doubt ? [`stays text, as ${doubt}`] : []), ...own].map((note) => `${table}.${name} ${note}`),
    );
  const doubted = columns.filter(({ doubt }) => doubt);
  choices[table] = Object.fromEntries(
    doubted.map(({ name }) => [name, { builder: "text", options: { kind: "text" } }]),
  );
}

/** Makes a table of each sheet of a workbook, or of a CSV file, with the readers that an import uses. */
export async function loadSpreadsheet(db: DatabaseSync, path: string, findings: Findings): Promise<void> {
  const tables: string[] = [];
  try {
    db.exec("BEGIN");
    for (const { title, sheet } of await readSheets(path, findings.notTaken)) {
      const table = takeName(title, "sheet", tables);
      const columns = await guessColumns(sheet, table, findings);
      if (columns.length === 0) {
        findings.notTaken.push(
          `sheet “${title}”: it has no rows below “${sheet.headers.join(", ").slice(0, 80)}”`,
        );
        continue;
      }
      findings.notes.push(`${table}: ${await writeTable(db, sheet, table, columns)}`);
      reportGuesses(table, columns, findings);
    }
    db.exec("COMMIT");
  } catch (error) {
    if (!(error instanceof LedgeError)) throw error;
    const { detail, errors } = error.problem;
    const cause = errors?.encoding ? `${detail} Save it as UTF-8.` : detail;
    throw new CommandError(
      cause.replace(/^[A-Z](?=[a-z ])/, (letter) => letter.toLowerCase()).replace(/\.$/, ""),
    );
  }
}
