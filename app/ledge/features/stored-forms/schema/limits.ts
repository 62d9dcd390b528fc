import type { FileTypeMeta } from "../../../core/schema/types.ts";

export const LIMITS = {
  schemaCharacters: 200_000,
  steps: 30,
  fields: 200,
  options: 500,
  groupDepth: 3,
  expressionCharacters: 500,
  text: 1000,
  textarea: 20_000,
  rows: 100,
  files: 20,
  answerBytes: 250_000,
  /** How long a draft, and an upload that nobody has submitted, are kept. */
  draftDays: 7,
};

export const FORM_FILE: FileTypeMeta = { name: "form", maxSize: 10_000_000 };
