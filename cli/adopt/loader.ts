import type { DatabaseSync } from "node:sqlite";
import type { Choice } from "./choice.ts";

/** What a loader knows beyond the schema and rows that it wrote. */
export interface Findings {
  /** What it left out, each with its reason. */
  notTaken: string[];
  /** What it guessed or changed. */
  notes: string[];
  /** By table and column: how a column appears in its model, where the file says more than SQLite's types can. */
  choices: Record<string, Record<string, Choice>>;
}

/** Turns one kind of file into a SQLite database, which is then adopted like any other. */
export interface Loader {
  /** `start` is the file's first 64 kB. */
  recognizes: (path: string, start: Buffer) => boolean;
  /** Adds the file's tables to `db`, which has foreign keys off. `scratch` is a folder that is removed afterwards. */
  load: (db: DatabaseSync, path: string, findings: Findings, scratch: string) => Promise<void> | void;
}
