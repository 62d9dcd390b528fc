import type { DatabaseSync } from "node:sqlite";
import { includesName, quoteName } from "../../sql/names.ts";
import { keyColumns, type Trigger } from "../../sql/schema.ts";
import type { Draft, Field } from "../draft.ts";
import type { Framework } from "./frameworks.ts";

/** What a convention works on. It changes the drafts in place. */
export interface Survey {
  db: DatabaseSync;
  drafts: Draft[];
  triggers: Trigger[];
  framework?: Framework;
  /** Adds a table or column to a paragraph of the report. */
  report: (heading: string, subject: string) => void;
}

export function fieldsOf(drafts: Draft[]): [Draft, Field][] {
  return drafts.flatMap((draft) => draft.columns.map((field): [Draft, Field] => [draft, field]));
}

/** The fields that Ledge may have to fill in a new row. */
export function writableFieldsOf(drafts: Draft[]): [Draft, Field][] {
  return fieldsOf(drafts).filter(
    ([draft, field]) => !draft.isView && !draft.isBookkeeping && !field.generated,
  );
}

export function isInKey(draft: Draft, field: Field): boolean {
  return includesName(keyColumns(draft), field.name) || Boolean(field.choice.options?.key);
}

export function isReference({ foreignKeys }: Draft, field: Field): boolean {
  return foreignKeys.some(({ columns }) => includesName(columns, field.name));
}

/** Text that is no date, boolean, enum or JSON. */
export function isFreeText({ choice: { builder, config, options } }: Field): boolean {
  const kind = options?.kind ?? "text";
  return (
    builder === "text" && !config?.mode && !config?.enum && /^(text|longText|email|url|phone)$/.test(kind)
  );
}

export function addOptions({ choice }: Field, options: NonNullable<Field["choice"]["options"]>): void {
  choice.options = { ...choice.options, ...options };
}

/** The first texts of a column. */
export function sampleOf({ profile }: Field): string[] {
  return Iterator.from(profile.readTexts()).take(200).toArray();
}

export function countRows(db: DatabaseSync, table: string, where = "1"): number {
  return Number(db.prepare(`SELECT count(*) AS count FROM ${quoteName(table)} WHERE ${where}`).get()?.count);
}
