import { useRef, useState } from "react";
import type { UseFormReturn } from "react-hook-form";
import { useOnChange } from "../client/hooks.ts";
import { InvalidValue } from "../../core/schema/errors.ts";
import { type FormBasis, readText, toText } from "../../core/schema/form-values.ts";
import type { FieldMeta, Values } from "../../core/schema/types.ts";
import { sameValue } from "../../core/schema/values.ts";
import { textsIn } from "./resolver.ts";

/** Whether a text stands for something other than what the form started from. Invalid text does. */
export function isDirty(field: FieldMeta, text: string | undefined, basis: FormBasis): boolean {
  const seen = basis.shown[field.name];
  if (text === undefined || text === toText(field, seen, basis.zone)) return false;
  try {
    return readText(field, text, { ...basis, mode: "edit" }) !== undefined;
  } catch (error) {
    if (error instanceof InvalidValue) return true;
    throw error;
  }
}

export interface Overlay {
  /** For each field, the value that its text is judged against. */
  shown: Values;
  /** The same, without waiting for a render. */
  current: () => Values;
  /** Judges these fields against new values from now on. Those that `follows` picks also show them. */
  rebase: (values: Values, follows: (field: FieldMeta, text: string | undefined) => boolean) => void;
  /** Drops every edit, and starts again from these values. */
  restart: (values: Values) => void;
  /** The record's changes that touched fields did not follow. */
  unseen: () => Values;
}

/** Keeps edits as an overlay on a record that can change underneath them. */
export function useOverlay(
  form: UseFormReturn,
  fields: FieldMeta[],
  record: Values,
  initial: Values,
  zone: string,
): Overlay {
  const [shown, setShown] = useState(initial);
  const shownNow = useRef(shown);
  const unseen = useRef<Values>({});

  const rebase: Overlay["rebase"] = (values, follows) => {
    const texts = textsIn(fields, form.getValues(), zone);
    shownNow.current = { ...shownNow.current, ...values };
    setShown(shownNow.current);
    for (const name of Object.keys(values)) Reflect.deleteProperty(unseen.current, name);
    for (const field of fields) {
      if (!Object.hasOwn(values, field.name) || !follows(field, texts[field.name])) continue;
      form.setValue(field.name, toText(field, values[field.name], zone));
      form.clearErrors(field.name);
    }
  };

  const lastRecord = useRef(record);
  useOnChange(JSON.stringify(record), () => {
    const texts = textsIn(fields, form.getValues(), zone);
    const against = (values: Values): FormBasis => ({ mode: "edit", shown: values, zone });
    // A touched field keeps the value that its editor saw, so that saving it reports the conflict.
    const following: Values = {};
    for (const field of fields) {
      const [value, text] = [record[field.name], texts[field.name]];
      if (value === undefined || sameValue(value, lastRecord.current[field.name])) continue;
      const stays = isDirty(field, text, against(shownNow.current)) && isDirty(field, text, against(record));
      (stays ? unseen.current : following)[field.name] = value;
    }
    lastRecord.current = record;
    if (Object.keys(following).length > 0) rebase(following, () => true);
  });

  function restart(values: Values): void {
    [shownNow.current, unseen.current] = [values, {}];
    setShown(values);
    for (const field of fields) form.setValue(field.name, toText(field, values[field.name], zone));
    form.clearErrors();
  }
  return { shown, current: () => shownNow.current, unseen: () => unseen.current, rebase, restart };
}
