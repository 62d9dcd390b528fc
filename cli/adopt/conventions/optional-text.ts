import { includesName } from "../../sql/names.ts";
import { isEmpty } from "../profile.ts";
import { isFreeText, isInKey, isReference, type Survey, writableFieldsOf } from "./convention.ts";
import { uniqueColumnsOf } from "./join-tables.ts";
import { guessedLabel } from "./labels.ts";

/** Blank in Django's own table of users, and in those that are built on it. */
const DJANGO_BLANK = ["first_name", "last_name", "email", "password"];

/** NOT NULL text that may be left blank. Django keeps all optional text so, and its schema does not say which is. */
export function allowBlankText({ drafts, framework, report }: Survey): void {
  for (const [draft, field] of writableFieldsOf(drafts)) {
    if (!field.notNull || field.default !== undefined || field.choice.onCreate || !isFreeText(field))
      continue;
    const isUnique = uniqueColumnsOf(draft, draft.indexes).some((columns) =>
      includesName(columns, field.name),
    );
    if (isUnique || isInKey(draft, field) || isReference(draft, field)) continue;
    const isOfUser =
      includesName(DJANGO_BLANK, field.name) && draft.columns.some(({ name }) => name === "is_superuser");
    const isUnproven = isEmpty(field.profile) && !guessedLabel(draft).includes(field);
    if (field.profile.emptyTexts === 0 && !(framework === "Django" && (isOfUser || isUnproven))) continue;
    field.choice.onCreate = { code: '""' };
    report("Text that may be left blank, although it is NOT NULL", `${draft.name}.${field.name}`);
  }
}
