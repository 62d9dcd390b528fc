import { guessLabelFields, type LabelCandidate } from "../../../app/ledge/core/data/guess-options.ts";
import { singularize } from "../../../app/ledge/core/schema/name-guesses.ts";
import { humanize } from "../../../app/ledge/core/schema/names.ts";
import { findNamed } from "../../sql/names.ts";
import { rowidAlias } from "../../sql/schema.ts";
import type { Draft, Field } from "../draft.ts";
import { singularOf, spacedName } from "../identifiers.ts";
import { countRows, isFreeText, isInKey, isReference, type Survey } from "./convention.ts";
import { pairOf } from "./join-tables.ts";

const MAX_LABEL_LENGTH = 80;
/** What names a row when it has no name, the best first. */
const STAND_INS = [
  /^(user ?name|login|handle)$/,
  /(^| )(description|desc|descr|caption|designation|label)$/,
  /(^| )e ?mail$/,
];

/** The fields by which the kit would label a draft's rows. */
export function guessedLabel(draft: Draft): Field[] {
  const fields = draft.columns.map((field): LabelCandidate & { field: Field } => ({
    field,
    name: field.property,
    kind: isReference(draft, field)
      ? "reference"
      : isFreeText(field)
        ? "text"
        : field.choice.builder === "integer"
          ? "integer"
          : "decimal",
    generated:
      Boolean(field.generated) ||
      (isInKey(draft, field) && Boolean(field.choice.onCreate) && field.choice.options?.generated !== false),
    notNull: field.notNull,
    secret: field.choice.options?.secret,
  }));
  const primaryKey = draft.columns.filter((field) => isInKey(draft, field)).map(({ property }) => property);
  return guessLabelFields({ fields, primaryKey }).map(({ field }) => field);
}

/** The kit knows only regular plurals. */
export function nameSingulars({ drafts }: Survey): void {
  for (const draft of drafts) {
    const label = humanize(draft.name);
    if (singularOf(label) !== singularize(label)) draft.options.singular = singularOf(label);
  }
}

/** Names the label where the kit's own guess would be a key, or a field that most rows leave blank. */
export function chooseLabels({ db, drafts }: Survey): void {
  for (const draft of drafts.filter((one) => !one.isView && !one.isBookkeeping)) {
    const rows = countRows(db, draft.name);
    const isFilled = ({ profile }: Field): boolean => profile.texts * 2 >= rows;
    const isWeak = guessedLabel(draft).every(
      (field) => !isReference(draft, field) && (isInKey(draft, field) || !isFilled(field)),
    );
    if (!isWeak) continue;
    const usable = draft.columns.filter(
      (field) =>
        isFreeText(field) &&
        isFilled(field) &&
        !isInKey(draft, field) &&
        !field.choice.options?.secret &&
        field.profile.multiline === 0 &&
        field.profile.longestText <= MAX_LABEL_LENGTH,
    );
    const standIn = STAND_INS.flatMap((pattern) =>
      usable.filter((field) => pattern.test(spacedName(field))),
    ).slice(0, 1);
    const pair = (rowidAlias(draft) && pairOf(draft))?.flatMap(
      (name) => findNamed(draft.columns, name) ?? [],
    );
    const labelFields = (pair ?? standIn).map(({ property }) => property);
    if (labelFields.length > 0) draft.options.labelFields = labelFields;
  }
}
