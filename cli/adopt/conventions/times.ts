import { isStampName } from "../../../app/ledge/core/schema/name-guesses.ts";
import { includesName, sameName } from "../../sql/names.ts";
import { isOpenType } from "../../sql/schema.ts";
import { tokenize } from "../../sql/tokens.ts";
import type { Choice, Generator } from "../choice.ts";
import { fitsUnixTime } from "../choose-column.ts";
import { literal } from "../code.ts";
import type { Draft, Field } from "../draft.ts";
import { isEmpty } from "../profile.ts";
import { spacedName } from "../identifiers.ts";
import { addOptions, fieldsOf, isInKey, isReference, type Survey, writableFieldsOf } from "./convention.ts";

const MILLISECONDS: Choice = { builder: "integer", config: { mode: "timestamp_ms" } };
const SQL_NOW = /^\(*\s*(current_timestamp|datetime\(\s*'now'\s*\))\s*\)*$/i;
const TIME_OF_DAY = String.raw`^\d\d:\d\d(:\d\d(\.\d+)?)?$`;

function isTime({ config, options }: Choice): boolean {
  return (
    Boolean(config?.mode?.startsWith("timestamp")) ||
    options?.kind === "dateTime" ||
    options?.kind === "instant"
  );
}

/** How most of these fields that hold times store them. */
function commonestForm(fields: Field[]): Choice | undefined {
  const forms = fields
    .filter(({ choice, profile }) => isTime(choice) && !isEmpty(profile))
    .map(({ choice: { builder, config, options } }) => ({ builder, config, options }));
  const groups = [...Map.groupBy(forms, (form) => JSON.stringify(form)).values()];
  return groups.toSorted((a, b) => b.length - a.length)[0]?.[0];
}

/** A column whose own rows say too little stores times as the rest of its file does. */
export function followTheFile({ drafts, framework, report }: Survey): void {
  const candidates = fieldsOf(drafts).filter(
    ([draft, field]) => !field.isGiven && !isInKey(draft, field) && !isReference(draft, field),
  );
  const open = candidates.filter(([, { type }]) => isOpenType(type) && /datetime|timestamp/i.test(type));
  const named = candidates.filter(([, field]) => spacedName(field).endsWith(" at"));
  const [integers = [], texts = []] = [/int/i, /text|char/i].map((type) =>
    named.filter(([, field]) => type.test(field.type)),
  );
  for (const [, field] of open) {
    const { profile } = field;
    // A row that took its value from CURRENT_TIMESTAMP has text among the numbers.
    if (profile.integers >= profile.texts && profile.texts > 0 && fitsUnixTime(profile, 1000))
      field.choice = {
        ...MILLISECONDS,
        note: "read as Unix time in milliseconds; its texts are kept as they are",
      };
  }
  for (const group of [open, integers, texts]) {
    const fallback = group === open && framework === "Prisma" ? MILLISECONDS : undefined;
    const form = commonestForm(group.map(([, field]) => field)) ?? fallback;
    for (const [draft, field] of group) {
      // Such as dates of birth, which could be in seconds or milliseconds by themselves.
      const isUnsettled =
        group === open &&
        form?.config?.mode === "timestamp_ms" &&
        field.profile.texts + field.profile.reals === 0 &&
        field.choice.config?.mode !== "timestamp_ms";
      if (!form || !(isEmpty(field.profile) || isUnsettled)) continue;
      const isChange = form.builder !== field.choice.builder || form.config?.mode || form.options?.format;
      field.choice = { ...form };
      if (isChange) report("Times that are stored as in the rest of the file", `${draft.name}.${field.name}`);
    }
  }
}

function nowFor({ config, options }: Choice): Generator {
  if (config?.mode) return { code: "new Date()" };
  return { helper: "currentTime", code: `currentTime(${literal(options?.format) ?? ""})` };
}

function isSetByTrigger({ triggers }: Survey, draft: Draft, field: Field): boolean {
  return triggers.some(
    ({ table, sql }) =>
      sameName(table, draft.name) &&
      includesName(
        tokenize(sql).map(({ value }) => value),
        field.name,
      ),
  );
}

/** Fills in what the original application would: the present time in the column's own form, and the time of each change. */
export function stampTimes(survey: Survey): void {
  for (const [draft, field] of writableFieldsOf(survey.drafts)) {
    const { choice } = field;
    if (
      /^time(\(\d\))?$/i.test(field.type) &&
      !field.isGiven &&
      !isTime(choice) &&
      choice.builder === "text"
    ) {
      const isAlways = Iterator.from(field.profile.readTexts()).every((text) =>
        new RegExp(TIME_OF_DAY).test(text),
      );
      if (isAlways) addOptions(field, { pattern: TIME_OF_DAY, message: "Enter a time such as 09:30." });
    }
    if (!isTime(choice) || isInKey(draft, field)) continue;
    const isUtc = survey.framework === "Django" || survey.framework === "Rails";
    if (isUtc && choice.options?.kind === "dateTime" && !isStampName(field.name))
      addOptions(field, { help: "In UTC." });
    const differsFromSql = Boolean(choice.config?.mode ?? choice.options?.format);
    if (differsFromSql && SQL_NOW.test(field.default ?? "")) choice.onCreate ??= nowFor(choice);
    const isLastChange = isStampName(field.name) && /updated|modified/.test(spacedName(field));
    if (isLastChange && !isSetByTrigger(survey, draft, field)) choice.onUpdate ??= nowFor(choice);
  }
}
