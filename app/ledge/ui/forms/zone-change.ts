import type { UseFormReturn } from "react-hook-form";
import { InvalidValue } from "../../core/schema/errors.ts";
import { fromText, toText } from "../../core/schema/form-values.ts";
import type { FieldMeta, Values } from "../../core/schema/types.ts";
import { textsIn } from "./resolver.ts";

/** The text for the same moment in another zone. Any other text, valid or not, stays as it is. */
export function inZone(field: FieldMeta, text: string, from: string, to: string): string {
  if (field.kind !== "instant" || from === to) return text;
  try {
    return toText(field, fromText(field, text, from), to);
  } catch (error) {
    if (error instanceof InvalidValue) return text;
    throw error;
  }
}

/** Rewrites a form's times for another zone. An untouched one is written from its value, and never parsed. */
export function moveToZone(
  form: UseFormReturn,
  fields: FieldMeta[],
  shown: Values,
  from: string,
  to: string,
): void {
  const texts = textsIn(fields, form.getValues(), from);
  for (const field of fields) {
    const [text, value] = [texts[field.name], shown[field.name]];
    if (field.kind !== "instant" || text === undefined) continue;
    const isUntouched = text === toText(field, value, from);
    form.setValue(field.name, isUntouched ? toText(field, value, to) : inZone(field, text, from, to));
  }
}
