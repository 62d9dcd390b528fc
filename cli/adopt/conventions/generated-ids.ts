import type { IdForm } from "../../../app/ledge/core/schema/default-values.ts";
import { keyColumns } from "../../sql/schema.ts";
import { literal } from "../code.ts";
import type { Field } from "../draft.ts";
import { isEmpty } from "../profile.ts";
import { spacedName } from "../identifiers.ts";
import { addOptions, isInKey, isReference, sampleOf, type Survey, writableFieldsOf } from "./convention.ts";

/** The first that fits wins. */
const SHAPES: [IdForm, RegExp][] = [
  ["uuid", /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i],
  ["hex", /^[0-9a-f]{32}$/],
  ["cuid", /^c[0-9a-z]{24}$/],
  ["cuid2", /^[a-z][0-9a-z]{23}$/],
  ["ulid", /^0[0-9A-HJKMNP-TV-Z]{25}$/],
  ["lowerUlid", /^0[0-9a-hjkmnp-tv-z]{25}$/],
  ["nanoid", /^(?=.*[a-z])(?=.*[A-Z])[\w-]{21}$/],
];

function formOfRows(field: Field): IdForm | undefined {
  const sample = sampleOf(field);
  // A few rows may have been seeded with ids that someone typed.
  return SHAPES.find(
    ([, shape]) => sample.filter((text) => shape.test(text)).length * 2 > sample.length,
  )?.[0];
}

function formOfType({ type, choice }: Field, { framework }: Survey): IdForm | undefined {
  if (choice.options?.kind === "uuid" || /^(uuid|guid|(var)?char\(36\))$/i.test(type)) return "uuid";
  return framework === "Django" && /^char\(32\)$/i.test(type) ? "hex" : undefined;
}

/** Makes up the ids that the original application made up, in the same form. */
export function generateIds(survey: Survey): void {
  const ids = writableFieldsOf(survey.drafts).filter(([draft, field]) => {
    const isKey = keyColumns(draft).length === 1 && isInKey(draft, field);
    const isId = isKey
      ? /(^| )(id|uuid|guid|ulid|uid)$/.test(spacedName(field))
      : field.notNull && /^(uuid|guid|ulid)$/.test(spacedName(field));
    return (
      isId &&
      field.choice.builder === "text" &&
      field.default === undefined &&
      !field.choice.onCreate &&
      !isReference(draft, field)
    );
  });
  const ofFile = ids.map(([, field]) => formOfRows(field)).find((form) => form !== undefined);
  const usual = ofFile ?? (survey.framework === "Prisma" ? "cuid" : undefined);
  for (const [draft, field] of ids) {
    const certain = formOfRows(field) ?? (isEmpty(field.profile) ? formOfType(field, survey) : undefined);
    const mayFollow = spacedName(field) === "id" && (isEmpty(field.profile) || survey.framework === "Prisma");
    const form = certain ?? (mayFollow ? usual : undefined);
    if (!form) continue;
    field.choice.onCreate = { helper: "randomId", code: `randomId(${literal(form)})` };
    if (form !== "uuid" && spacedName(field).endsWith("uuid")) addOptions(field, { kind: "text" });
    // Its rows have ids that someone chose, so people may go on choosing.
    if (!certain && !isEmpty(field.profile)) addOptions(field, { generated: false });
    survey.report("Ids that a new row is given", `${draft.name}.${field.name} (${form})`);
  }
}
