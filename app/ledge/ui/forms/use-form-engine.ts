import { useState } from "react";
import { type FieldValues, useForm, useFormState, useWatch } from "react-hook-form";
import { useOnChange } from "../client/hooks.ts";
import { usePosted } from "../client/posted.ts";
import { useViewer } from "../client/viewer.ts";
import type { FormBasis, FormReading, Texts } from "../../core/schema/form-values.ts";
import type { Values } from "../../core/schema/types.ts";
import type { Engine, EngineOptions } from "./engine.ts";
import { textsIn, valuesIn } from "./resolver.ts";
import { labelledChoice, startingValues, textsOf } from "./starting-values.ts";
import { useFormDraft } from "./use-form-draft.ts";
import { useInputs } from "./use-inputs.ts";
import { isDirty, useOverlay } from "./use-overlay.ts";
import { useSaving } from "./use-saving.ts";
import { moveToZone } from "./zone-change.ts";

/** The one form engine: text in react-hook-form, judged by the server's own validator against the record. */
export function useFormEngine(options: EngineOptions): Engine {
  const { id, mode, data } = options;
  const viewer = useViewer();
  const { returned: anyReturned } = usePosted();
  // The zone that the texts are written in.
  const [zone, setZone] = useState(viewer.zone);
  const [{ returned, initialTexts }] = useState(() => {
    const own = anyReturned?.id === id ? anyReturned : undefined;
    const texts = textsOf(options.fields, { ...startingValues(options), ...own?.shown }, viewer.zone);
    const held: FieldValues = { ...(options.transient && data), ...texts, ...own?.texts };
    return { returned: own, initialTexts: held };
  });
  const ownForm = useForm({ defaultValues: initialTexts });
  const form = options.form ?? ownForm;
  const inputs = useInputs(options.fields);
  const { fields, mount, isMounted } = inputs;
  const record = valuesIn(fields, data);
  const initial = { ...startingValues(options), ...returned?.shown, ...returned?.problem?.current };
  const overlay = useOverlay(form, fields, record, initial, zone);
  useOnChange(viewer.zone, () => {
    moveToZone(form, fields, overlay.current(), zone, viewer.zone);
    setZone(viewer.zone);
  });

  const key = mode === "edit" && data && "_key" in data ? String(data._key) : undefined;
  const basisOf = (shown: Values): FormBasis => ({ id, mode, key, shown, zone });
  const textsFrom = (held: FieldValues): Texts => ({
    ...textsOf(fields, overlay.shown, zone),
    ...textsIn(fields, held, zone),
  });
  const textsNow = (): Texts => textsFrom(form.getValues());
  const read = (held: FieldValues): FormReading =>
    options.read?.(textsFrom(held)) ?? inputs.read(held, basisOf(overlay.current()));
  const dirtyIn = (texts: Texts, shown: Values): string[] =>
    fields.filter((field) => isDirty(field, texts[field.name], basisOf(shown))).map(({ name }) => name);
  const texts = textsFrom(useWatch({ control: form.control }));
  const faults = Object.entries(useFormState({ control: form.control }).errors);
  const errors = Object.fromEntries(
    faults.map(([name, fault]) => [name, typeof fault?.message === "string" ? fault.message : ""]),
  );
  const hasEdits = (): boolean => dirtyIn(textsNow(), overlay.current()).length > 0;
  const editor = { form, fields, overlay, isMounted, textsNow, read, onSaved: (): void => draft.onSaved() };
  const { clearProblem, addConflicts, ...saving } = useSaving(options, editor, returned?.problem);
  const { problem } = saving;
  const state = {
    ...saving,
    form,
    fields,
    texts,
    hasEdits,
    basis: basisOf(overlay.shown),
    dirty: dirtyIn(texts, overlay.shown),
  };
  const draft = useFormDraft(options, { ...state, addConflicts, isSecret: inputs.isSecret });

  return {
    ...state,
    draft,
    errors: problem === returned?.problem && !problem?.current ? { ...problem?.errors, ...errors } : errors,
    returnedTo: returned?.searched ?? fields.find(({ name }) => returned?.problem?.errors?.[name])?.name,
    transient: options.transient ?? false,
    mount,
    isMounted,
    choicesFor(name) {
      const own = fields.flatMap((field) => (field.name === name ? labelledChoice(data, field) : []));
      const all = [...own, ...((returned ?? options).choices?.[name] ?? [])];
      return [...new Map(all.map((choice) => [choice.value, choice])).values()];
    },
    setText(name, text) {
      form.setValue(name, text, { shouldDirty: true });
      form.clearErrors(name);
      clearProblem();
    },
    check(name) {
      const held = form.getValues();
      const message = held[name] ? read(held).errors[name] : undefined;
      if (message) form.setError(name, { type: "validate", message });
    },
  };
}
