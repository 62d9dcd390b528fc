import { api } from "../client/api.ts";
import { choiceOf, searchQuery } from "../../core/schema/choices.ts";
import type { Choice, Texts } from "../../core/schema/form-values.ts";
import { foldText } from "../../core/schema/fold-text.ts";
import { asText } from "../../core/schema/kinds/kind.ts";
import type { Filter, Query } from "../../core/schema/query.ts";
import type { FieldMeta, ForeignKeyMeta, Row } from "../../core/schema/types.ts";
import { formatValue } from "../../core/schema/values.ts";

const DETAILS_SHOWN = 2;

/** Which rows a reference's picker offers. */
export interface PickerOptions {
  filter?: Filter;
  /** Given the values of some rows, returns those that must not be offered. */
  without?: (values: string[], signal: AbortSignal) => Promise<string[]>;
  /** For a reference of several fields: the whole key. Picking a row fills all of them. */
  foreignKey?: ForeignKeyMeta;
}

/** A row on offer. */
export interface RowChoice extends Choice {
  key?: string;
  /** What tells it from a namesake. */
  detail?: string;
  /** What the other fields of its foreign key must hold. */
  others?: Texts;
}

export interface ChoicePage {
  choices: RowChoice[];
  next?: string | null;
  /** Whether some row, offered or not, has the text for its label. */
  isTaken?: boolean;
}

export interface ChoiceRequest extends PickerOptions {
  references: NonNullable<FieldMeta["references"]>;
  text: string;
  editedKey?: string;
  zone: string;
}

/** Gives each row that shares its label with another the first values of its list in which they differ. */
async function withDetails(
  { references, zone }: ChoiceRequest,
  choices: RowChoice[],
  signal: AbortSignal,
): Promise<RowChoice[]> {
  const groups = [...Map.groupBy(choices, ({ label }) => foldText(label)).values()].filter(
    (group) => group.length > 1 && group.some(({ detail }) => !detail),
  );
  if (groups.length === 0) return choices;
  const table = await api.describe(references.table);
  const filter = {
    [references.field]: {
      in: groups
        .flat()
        .slice(0, 200)
        .map(({ value }) => value),
    },
  };
  const { data } = await api.list(table.name, { filter, fields: table.listColumns, limit: 500 }, signal);
  const columns = table.fields.filter(
    ({ name }) => table.listColumns.includes(name) && !table.primaryKey.includes(name),
  );
  const rows = new Map(data.map((row) => [row._key, row]));
  function textOf(field: FieldMeta, { key = "" }: RowChoice): string {
    const value = rows.get(key)?.[field.name] ?? null;
    const label = rows.get(key)?._labels[field.name];
    return label ?? (value === null || field.references ? "" : formatValue(field, value, zone).slice(0, 60));
  }
  const details = new Map<RowChoice, string>();
  for (const group of groups) {
    const telling = columns
      .filter((field) => new Set(group.map((one) => textOf(field, one))).size > 1)
      .slice(0, DETAILS_SHOWN);
    const texts = group.map((one) => telling.map((field) => textOf(field, one)).filter(Boolean));
    for (const [at, one] of group.entries()) {
      const own = texts[at] ?? [];
      const isEnough = own.length > 0 && texts.filter((other) => other.join() === own.join()).length === 1;
      details.set(one, [...own, ...(isEnough ? [] : [`${table.singular} ${one.key}`])].join(" · "));
    }
  }
  return choices.map((one) => ({ ...one, detail: details.get(one) ?? one.detail }));
}

function rowChoice({ references, foreignKey }: ChoiceRequest, row: Row): RowChoice {
  const others = foreignKey?.fields
    .slice(0, -1)
    .map((name, at) => [name, asText(row[foreignKey.references[at] ?? ""])]);
  return { ...choiceOf(references, row), key: row._key, others: others && Object.fromEntries(others) };
}

/** The rows that match, after those of `earlier`. The first page starts with any whose key or label is the very text. */
export async function loadChoicePage(
  request: ChoiceRequest,
  signal: AbortSignal,
  earlier?: ChoicePage,
): Promise<ChoicePage> {
  const { references, text, editedKey, foreignKey, without } = request;
  const base = searchQuery(references, text, editedKey);
  const query: Query = {
    ...base,
    filter: { ...base.filter, ...request.filter },
    fields: foreignKey?.references ?? base.fields,
  };
  const [exact, page] = await Promise.all([
    text.trim() && !earlier
      ? api.list(references.table, { ...query, search: undefined, exact: text }, signal)
      : undefined,
    api.list(references.table, { ...query, after: earlier?.next ?? undefined }, signal),
  ]);
  const found = [...(exact?.data ?? []), ...page.data].map((row) => rowChoice(request, row));
  const refused =
    found.length > 0
      ? await without?.(
          found.map(({ value }) => value),
          signal,
        )
      : undefined;
  const offered = [...(earlier?.choices ?? []), ...found.filter(({ value }) => !refused?.includes(value))];
  const distinct = offered.filter((one, at) => offered.findIndex(({ key }) => key === one.key) === at);
  const isTaken = earlier?.isTaken ?? found.some(({ label }) => foldText(label) === foldText(text.trim()));
  const loaded = { choices: await withDetails(request, distinct, signal), next: page.next, isTaken };
  // A page of which little is left would give nothing to scroll.
  const isThin = distinct.length - (earlier?.choices.length ?? 0) < 10;
  return isThin && page.next ? loadChoicePage(request, signal, loaded) : loaded;
}
