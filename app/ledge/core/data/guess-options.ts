import { kindOf } from "../schema/kinds/index.ts";
import { wordsOf } from "../schema/names.ts";
import type { FieldMeta, TableMeta } from "../schema/types.ts";

const MAX_LIST_COLUMNS = 8;

export type LabelCandidate = Pick<
  FieldMeta,
  "name" | "kind" | "references" | "generated" | "notNull" | "secret"
>;

function isSearchable(field: LabelCandidate): boolean {
  return Boolean(kindOf(field).searchable) && !field.secret;
}

/** The fields that most likely name a row. None means that it goes by its key, as in "Invoice 12". */
export function guessLabelFields<Field extends LabelCandidate>(table: {
  fields: Field[];
  primaryKey: string[];
}): Field[] {
  const texts = table.fields.filter((field) => isSearchable(field) && !field.generated);
  const named = (pattern: RegExp): Field[] =>
    texts.filter((field) => pattern.test(wordsOf(field.name).join(""))).slice(0, 1);
  const keyFields = table.fields.filter((field) => table.primaryKey.includes(field.name));
  const personName = [...named(/^(first|given)name$/), ...named(/^(lastname|familyname|surname)$/)];
  const candidates = [
    named(/^(full|display)?name$/),
    personName.length === 2 ? personName : [],
    named(/^(title|label|subject|headline)$/),
    named(/(name|title)$/),
    keyFields.some((field) => field.kind !== "integer" && !field.generated) ? keyFields : [],
    texts.filter((field) => field.notNull).slice(0, 1),
  ];
  return candidates.find((fields) => fields.length > 0) ?? [];
}

/** The first columns worth a glance, with the ones that name the row in front. */
export function guessListColumns(fields: FieldMeta[], labelFields: FieldMeta[]): string[] {
  const isLabel = (field: FieldMeta): boolean => labelFields.some(({ name }) => name === field.name);
  const isOpaqueKey = (field: FieldMeta): boolean =>
    field.generated && field.fixed && field.kind !== "integer";
  const shown = fields.filter(
    (field) => isLabel(field) || (!kindOf(field).bulky && !field.secret && !isOpaqueKey(field)),
  );
  const rank = (field: FieldMeta): number => (field.generated && field.fixed ? 0 : isLabel(field) ? 1 : 2);
  const candidates = (shown.length > 0 ? shown : fields).toSorted((a, b) => rank(a) - rank(b));
  // If there are too many columns, optional ones are dropped first: an invoice's total matters more than its
  // postal code.
  const isOptional = (field: FieldMeta): number =>
    Number(!field.notNull && !field.references && !isLabel(field));
  const kept = candidates.toSorted((a, b) => isOptional(a) - isOptional(b)).slice(0, MAX_LIST_COLUMNS);
  return candidates.filter((field) => kept.includes(field)).map((field) => field.name);
}

/** The named fields, or else every field that holds text. */
export function searchFieldsOf(table: TableMeta, names: readonly string[] | undefined): FieldMeta[] {
  return table.fields.filter((field) => (names ? names.includes(field.name) : isSearchable(field)));
}

/** The search fields and, unless those were named, whatever else the label shows of the row's own values. */
export function wordFieldsOf(
  table: TableMeta,
  { searchFields, labelFields }: Partial<Record<"searchFields" | "labelFields", readonly string[]>>,
): FieldMeta[] {
  const named = searchFields ? [] : (labelFields ?? guessLabelFields(table).map(({ name }) => name));
  const searched = searchFieldsOf(table, searchFields);
  return table.fields.filter(
    (field) =>
      searched.includes(field) ||
      (named.includes(field.name) && !field.references && field.affinity !== "blob"),
  );
}

/** Whether dictionary order applies to a field. */
export function sortsAsText(field: FieldMeta): boolean {
  return isSearchable(field) && field.affinity === "text";
}
