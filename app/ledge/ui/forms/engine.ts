import { createContext, use } from "react";
import type { UseFormReturn } from "react-hook-form";
import type { DraftState } from "../client/use-draft.ts";
import type { Problem } from "../../core/schema/errors.ts";
import type { Choice, FormBasis, FormReading, Texts } from "../../core/schema/form-values.ts";
import type { FieldErrors, FieldMeta, Value, Values } from "../../core/schema/types.ts";

/** Returns a message if a value is wrong. */
export type Validate = (value: Value) => string | null | undefined;

/** Saves a form. Throw a `LedgeError` to put messages at fields. Return the saved record for the form to show. */
export type Save = (values: Values, context: { expect: Values }) => unknown;

/** Unsaved work that is not in a form's fields, to keep in its draft. */
export interface DraftExtra {
  /** JSON data, or undefined while there is none. */
  value: unknown;
  /** Gets an earlier `value`, or undefined when the draft is discarded. */
  restore(value: unknown): void;
}

/** A form's draft in this browser. */
export interface FormDraft extends Pick<DraftState, "status" | "isOpen"> {
  /** Undefined if the form keeps none. */
  name?: string;
  discard: () => void;
}

export interface EngineOptions {
  /** Tells the forms of one page apart when they are posted without JavaScript. */
  id: string;
  fields: FieldMeta[];
  mode: FormBasis["mode"];
  /** The record, or on create the values to start from. It may change while the form is open. */
  data?: object | null;
  choices?: Record<string, Choice[]>;
  form?: UseFormReturn;
  submitTimeoutMs?: number;
  /** For forms such as a search, whose text nobody minds losing and which stay filled once submitted. */
  transient?: boolean;
  /** After a create, goes on showing the new record instead of starting blank again. */
  keepsCreated?: boolean;
  /** Keeps a draft under this name, which need only be unique within the route or card. */
  draftKey?: string | false;
  draftExtra?: DraftExtra;
  onRestore?: () => void;
  /** Reads the texts in place of each field's own kind, for fields that depend on each other. */
  read?: (texts: Texts) => FormReading;
  save: Save;
  onSuccess?: (result: unknown) => void;
  onError?: (problem: Problem) => void;
}

/** The state of one form. Every kind of form in Ledge is a view of this. */
export interface Engine {
  form: UseFormReturn;
  fields: FieldMeta[];
  basis: FormBasis;
  texts: Texts;
  errors: FieldErrors;
  /** The names of the fields whose text differs from the record. */
  dirty: string[];
  /** Whether any field is dirty, without waiting for a render. */
  hasEdits: () => boolean;
  /** What someone else saved, for each field in which the editor has yet to choose. */
  conflicts: Values;
  /** Why the last save failed. Cleared by the next edit. */
  problem?: Problem;
  /** The field that a form posted without JavaScript came back about. */
  returnedTo?: string;
  pending: boolean;
  transient: boolean;
  draft: FormDraft;
  choicesFor: (name: string) => Choice[];
  /** Tells the form that a field has an input. Returns how to say that it is gone. A secret is in no draft. */
  mount: (field: FieldMeta, validate: Validate, isSecret?: boolean) => () => void;
  isMounted: (name: string) => boolean;
  setText: (name: string, text: string) => void;
  check: (name: string) => void;
  resolve: (name: string, keep: "mine" | "theirs") => void;
  /** Drops every edit. */
  reset: () => void;
  /** Whether work from `waitFor` is under way. */
  isWaiting: boolean;
  /** Makes a save wait for work such as an upload, and stop if that resolves to false. */
  waitFor: (work: Promise<boolean>) => void;
  submit: () => Promise<void>;
}

export const EngineContext = createContext<Engine | undefined>(undefined);

export function useEngine(): Engine {
  const engine = use(EngineContext);
  if (!engine) throw new Error("Use this inside <EntityForm>, <Form> or <FieldsProvider>.");
  return engine;
}
