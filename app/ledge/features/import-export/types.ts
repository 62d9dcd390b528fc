import type { Json, Values } from "../../core/schema/types.ts";

export type Format = "csv" | "xlsx" | "json";

/** What a file holds in one place. Text unless the format has types. */
export type Cell = Json;

/** A row of a file, numbered as a spreadsheet would. */
export interface SheetRow {
  row: number;
  cells: Cell[];
  /** The columns that this row says nothing about, which is not the same as empty. */
  absent?: number[];
  /** The columns that hold a spreadsheet's error, such as #N/A. */
  broken?: number[];
  /** Why it cannot be imported, whatever the table holds. */
  fault?: RowError;
  /** Its references to the same table that match an earlier row of the file. */
  refersBack?: string[];
}

export interface RowError {
  row: number;
  /** Null where the row as a whole is at fault. */
  field: string | null;
  message: string;
}

/** The ways in which a column's numbers or dates can be meant. */
export type Spelling = "point" | "comma" | "dmy" | "mdy";

/** A column that can be read in two ways. Answer with the parameter `spelling[field]`. */
export interface Question {
  field: string;
  header: string;
  example: string;
  choices: { value: Spelling; label: string }[];
}

export interface Column {
  header: string;
  type: CsvType;
  example: string;
  /** Null if it is left out. */
  field: string | null;
  /** For one that is left out: a field that its type and name would fit. It is never applied unasked. */
  suggested?: string;
}

export interface Tally {
  created: number;
  updated: number;
  unchanged: number;
  refused: number;
}

/** What an import would do. */
export interface DryRun extends Tally {
  /** The first 100. */
  errors: RowError[];
  /** The values of the first rows that would be taken, as they would be stored. */
  preview: Values[];
  /** For each of those, its row in the file and what would become of it. */
  outcomes: { row: number; outcome: Exclude<keyof Tally, "refused"> }[];
  columns: Column[];
  /** The fields by which rows are matched. With none, all are new. */
  match: string[];
  questions: Question[];
  /** How the file was read, wherever that is not obvious. */
  notes: string[];
  sheets: string[];
  rows: number;
  /** Fewer than `rows` in a very long file. The import itself checks them all. */
  checked: number;
  /** Stands for this file in later requests, for a day. */
  upload: string;
}

/** What a value, or a column of a file, looks like. It only suggests: the field that it goes to decides. */
export type CsvType = "null" | "number" | "boolean" | "date" | "string" | "unknown";
