import { LedgeError } from "../../../core/schema/errors.ts";
import type { Format, SheetRow } from "../types.ts";

/** A stored file, which can be read again and in parts. */
export interface ImportFile {
  size: number;
  stream(): AsyncIterable<Uint8Array>;
  slice(offset: number, length: number): Promise<Uint8Array>;
}

/** The rows of a file from its top, some at a time. */
export type Records = () => AsyncGenerator<SheetRow[]>;

/** A file as a table. */
export interface Sheet {
  format: Format;
  /** Separated by semicolons or tabs, as where decimals have commas. */
  isContinental: boolean;
  headers: string[];
  rows: Records;
  notes: string[];
  /** Of a workbook: the names of all its sheets. */
  sheets: string[];
}

export interface ReadOptions {
  encoding?: string;
  sheet?: string;
  /** Whether a text names a field, by which the header is told from a title above it. */
  isKnown: (header: string) => boolean;
}

export function unreadable(detail: string): LedgeError {
  return new LedgeError(422, detail);
}
