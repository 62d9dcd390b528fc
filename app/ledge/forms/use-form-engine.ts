import { useRef, useState } from "react";
import { type FieldValues, useForm, useFormState, useWatch } from "react-hook-form";
import { problemOf } from "../client/api.ts";
import { useLatest } from "../client/hooks.ts";
import { usePosted } from "../client/posted.ts";
import { useUnsaved } from "../client/unsaved.ts";
import { useViewer } from "../client/viewer.ts";
import { LedgeError, type Problem } from "../schema/errors.ts";
import { type Choice, type FormBasis, type Texts, toText } from "../schema/form-values.ts";
import { asText } from "../schema/kinds/kind.ts";
import type { FieldErrors, FieldMeta, Values } from "../schema/types.ts";
import { isRecord } from "../schema/values.ts";
import type { Engine, EngineOptions } from "./engine.ts";
import { textsIn, valuesIn } from "./resolver.ts";
import { useInputs } from "./use-inputs.ts";
import { isDirty, useOverlay } from "./use-overlay.ts";

const DEFAULT_TIMEOUT = 30_000;
const TIMED_OUT = "Saving is taking too long, and may still go through. What you typed is kept.";
const UNRESOLVED = "Choose which value to keep.";

function withTimeout<T>(work: T, milliseconds: number): Promise<Awaited<T>> {
  let timer: ReturnType<typeof setTimeout>;
  const timeout = new Promise<never>((_, reject) => {
    timer = setTimeout(() => reject(new LedgeError(0, TIMED_OUT)), milliseconds);
  });
  return Promise.race([work, timeout]).finally(() => clearTimeout(timer));
}

function startingValues({ fields, mode, data }: EngineOptions): Values {
  const defaults =
    mode === "create"
      ? valuesIn(fields, Object.fromEntries(fields.map((field) => [field.name, field.default])))
      : {};
  return { ...defaults, ...valuesIn(fields, data) };
}

function textsOf(fields: FieldMeta[], values: Values, zone: string): Texts {
  return Object.fromEntries(fields.map((field) => [field.name, toText(field, values[field.name], zone)]));
}

function labelledChoice(data: unknown, name: string): Choice[] {
  const label = isRecord(data) && isRecord(data._labels) ? data._labels[name] : undefined;
  return typeof label === "string" ? [{ value: asText(Reflect.get(Object(data), name)), label }] : [];
}

/** The one form engine: text in react-hook-form, judged by the server's own validator against the record. */
export function useFormEngine(options: EngineOptions): Engine {
  const { id, mode, data } = options;
  const latest = useLatest(options);
  const viewer = useViewer();
  const { returned: anyReturned } = usePosted();
  // All of these are fixed at the first render: the texts are written in this zone, from these values.
  const [{ zone, returned, initialTexts }] = useState(() => {
    const own = anyReturned?.id === id ? anyReturned : undefined;
    const texts = textsOf(options.fields, { ...startingValues(options), ...own?.shown }, viewer.zone);
    return {
      zone: viewer.zone,
      returned: own,
      initialTexts: { ...(options.transient && data), ...texts, ...own?.texts },
    };
  });
  const ownForm = useForm<FieldValues>({ defaultValues: initialTexts });
  const form = options.form ?? ownForm;
  const { fields, mount, isMounted, read } = useInputs(options.fields);
  const record = valuesIn(fields, data);
  const initial = { ...startingValues(options), ...returned?.shown, ...returned?.problem?.current };
  const overlay = useOverlay(form, fields, record, initial, zone);
  const [problem, setProblem] = useState<Problem | undefined>(returned?.problem);
  const [conflicts, setConflicts] = useState<Values>(returned?.problem?.current ?? {});
  const [pending, setPending] = useState(false);
  const isSaving = useRef(false);

  const basisOf = (shown: Values): FormBasis => ({ id, mode, shown, zone });
  const textsNow = (held: FieldValues): Texts => ({
    ...textsOf(fields, overlay.shown, zone),
    ...textsIn(fields, held, zone),
  });
  const dirtyIn = (texts: Texts, shown: Values): string[] =>
    fields.filter((field) => isDirty(field, texts[field.name], basisOf(shown))).map(({ name }) => name);
  const texts = textsNow(useWatch({ control: form.control }));
  const faults = Object.entries(useFormState({ control: form.control }).errors);
  const errors = Object.fromEntries(
    faults.map(([name, fault]) => [name, typeof fault?.message === "string" ? fault.message : ""]),
  );
  useUnsaved(() => !options.transient && dirtyIn(textsNow(form.getValues()), overlay.current()).length > 0);

  function showErrors(messages: FieldErrors): void {
    const wrong = fields.filter(({ name }) => messages[name] !== undefined && isMounted(name));
    for (const [index, { name }] of wrong.entries()) {
      form.setError(name, { type: "validate", message: messages[name] }, { shouldFocus: index === 0 });
    }
  }

  function refuse(refusal: Problem): void {
    setProblem(refusal);
    if (refusal.current) {
      setConflicts(refusal.current);
      overlay.rebase(refusal.current, () => false);
    } else {
      showErrors(refusal.errors ?? {});
    }
    latest.current.onError?.(refusal);
  }

  function accept(values: Values, result: unknown, sent: Texts): void {
    if (options.transient) return;
    // Text that was typed while the save was under way stays, as an edit of the saved record.
    const isAsSent = (field: FieldMeta, text: string | undefined): boolean =>
      text === undefined || text === sent[field.name];
    const saved = { ...values, ...valuesIn(fields, isRecord(result) ? result : undefined) };
    if (mode === "edit" || options.keepsCreated) overlay.rebase(saved, isAsSent);
    else overlay.restart(startingValues(options));
  }

  async function save(): Promise<void> {
    const sent = textsNow(form.getValues());
    const { values, expect, errors: wrong } = read({ ...sent }, basisOf(overlay.current()));
    for (const name of Object.keys(conflicts)) wrong[name] = UNRESOLVED;
    if (Object.keys(wrong).length > 0) {
      showErrors(wrong);
      if (!Object.keys(wrong).every(isMounted))
        setProblem({ status: 422, detail: "This cannot be saved yet.", errors: wrong });
      return;
    }
    setProblem(undefined);
    setPending(true);
    let result: unknown;
    try {
      result = await withTimeout(
        latest.current.save(values, { expect }),
        options.submitTimeoutMs ?? DEFAULT_TIMEOUT,
      );
    } catch (error) {
      refuse(problemOf(error));
      return;
    } finally {
      setPending(false);
    }
    accept(values, result, sent);
    latest.current.onSuccess?.(result);
  }

  return {
    form,
    fields,
    basis: basisOf(overlay.shown),
    texts,
    errors: problem === returned?.problem && !problem?.current ? { ...problem?.errors, ...errors } : errors,
    dirty: dirtyIn(texts, overlay.shown),
    conflicts,
    problem,
    pending,
    transient: options.transient ?? false,
    mount,
    isMounted,
    choicesFor(name) {
      const all = [...labelledChoice(data, name), ...((returned ?? options).choices?.[name] ?? [])];
      return [...new Map(all.map((choice) => [choice.value, choice])).values()];
    },
    setText(name, text) {
      form.setValue(name, text, { shouldDirty: true });
      form.clearErrors(name);
      setProblem(undefined);
    },
    check(name) {
      const held = form.getValues();
      const message = held[name] ? read(held, basisOf(overlay.current())).errors[name] : undefined;
      if (message) form.setError(name, { type: "validate", message });
    },
    resolve(name, keep) {
      const { [name]: theirs = null, ...rest } = conflicts;
      overlay.rebase({ [name]: theirs }, () => keep === "theirs");
      form.clearErrors(name);
      setConflicts(rest);
      setProblem(undefined);
    },
    reset() {
      overlay.restart({ ...overlay.current(), ...overlay.unseen() });
      setConflicts({});
      setProblem(undefined);
    },
    async submit() {
      if (isSaving.current) return;
      isSaving.current = true;
      form.clearErrors();
      await form
        .handleSubmit(save)()
        .finally(() => (isSaving.current = false));
    },
  };
}
