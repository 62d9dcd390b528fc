import { type ReactElement, use, useState } from "react";
import type { UseFormReturn } from "react-hook-form";
import { useRevalidator } from "react-router";
import { api } from "../client/api.ts";
import type { Problem } from "../../core/schema/errors.ts";
import type { Choice } from "../../core/schema/form-values.ts";
import type { DrizzleTable, RowOf, ValuesOf } from "../../core/schema/table-types.ts";
import type { FieldInfo, FieldMeta, RowInfo, TableInfo, TableMeta, Values } from "../../core/schema/types.ts";
import { fieldNamed, isRecord } from "../../core/schema/values.ts";
import type { FormPlugin } from "./components.ts";
import { EditingContext, type EditingState, type FormMode } from "./editing.ts";
import { type DraftExtra, EngineContext } from "./engine.ts";
import { FormElement, type FormElementProps } from "./form-element.tsx";
import { PluginContext } from "./plugin.ts";
import { metaOf, valuesIn } from "./resolver.ts";
import { useFormEngine } from "./use-form-engine.ts";

/** A table as a form takes it: from Drizzle, or as metadata. */
export type FormTable = DrizzleTable | TableMeta | TableInfo;

/** What `<AutoForm>` and `<EntityForm>` share. */
export interface RecordFormProps<T> extends FormElementProps {
  /** The record to edit. When it changes, untouched fields follow it. */
  data?: (Partial<ValuesOf<T>> & Partial<RowInfo>) | RowOf<T> | null;
  /** Saves the values: on edit, only those that changed. By default they go to the table's API. */
  onSubmit?(values: Partial<ValuesOf<T>>, context: { expect: Partial<ValuesOf<T>> }): unknown;
  /** Gets the saved row, or null if `onSubmit` returned none or the viewer may not read it. */
  onSuccess?(row: RowOf<T> | null): void;
  onError?(problem: Problem): void;
  /** Your own react-hook-form instance, to watch or set the inputs' text. */
  form?: UseFormReturn;
  submitTimeoutMs?: number;
  /** Needed only where one page posts two forms of the same table without JavaScript. */
  id?: string;
  /** Tells this form's draft from others on the page. False keeps no draft. */
  draftKey?: string | false;
  /** Unsaved work besides the fields, to keep in the same draft. */
  draftExtra?: DraftExtra;
  /** The rows that each reference offers without JavaScript. */
  choices?: Record<string, Choice[]>;
}

export interface EntityFormProps<T> extends RecordFormProps<T> {
  table: T;
  mode?: FormMode;
  /** What a click on a value starts editing in mode `rw`: that field, the whole form, or nothing. */
  editTrigger?: "field" | "form" | null;
  /** What a new record starts with. */
  defaultValues?: Partial<ValuesOf<T>>;
  plugin?: FormPlugin;
  onCreate?(row: RowOf<T> | null): void;
  onStartEditing?(): void;
  onStopEditing?(): void;
}

type LooseProps = EntityFormProps<TableMeta> & { startsBlankAgain?: boolean };
type LooseRecord = NonNullable<LooseProps["data"]>;

function isRow(value: unknown): value is RowOf<string> {
  return isRecord(value);
}

/** Whether to offer a field's input, by the record's rules or the metadata's. With neither it is offered: the server checks every write. */
export function mayChange(
  table: TableMeta | TableInfo,
  record: LooseRecord | null | undefined,
  name: string,
): boolean {
  const fields: (FieldMeta & Partial<FieldInfo>)[] = table.fields;
  const field = fields.find((one) => one.name === name);
  if (record?._editable) return !field || record._editable.includes(name);
  if (record?._can?.update === false) return false;
  return field?.can?.[record ? "update" : "create"] ?? true;
}

/** What a form is about: a row, or the values that a new one starts from. A record with no key gets no draft. */
function subjectOf(table: TableMeta, record: LooseRecord | null, start: string): string | undefined {
  if (!record) return start;
  const key = table.primaryKey.map((name): unknown => Reflect.get(record, name));
  return record._key ?? (key.length > 0 && !key.includes(undefined) ? JSON.stringify(key) : undefined);
}

export function RecordForm({
  table,
  mode = "rw",
  editTrigger = "field",
  startsBlankAgain,
  ...props
}: LooseProps): ReactElement {
  const refresh = useRevalidator().revalidate;
  const [created, setCreated] = useState<LooseRecord | null>(null);
  const [active, setActive] = useState<{ fields: string[] | "all"; clicked?: string }>();
  const record = props.data ?? created;
  const isNew = !record;
  const [start] = useState(() => JSON.stringify(valuesIn(table.fields, props.defaultValues)));
  const subject = subjectOf(table, record, start);
  const draftKey = props.draftKey ?? (subject && [table.name, props.id, subject].join(" "));

  async function saveThroughApi(values: Values, expect: Values): Promise<unknown> {
    if (record && record._key === undefined)
      throw new Error("To save, this form needs a row with its _key, or an onSubmit.");
    return record?._key
      ? api.update(table.name, record._key, values, expect)
      : api.create(table.name, values);
  }
  function stop(): void {
    setActive(undefined);
    if (active) props.onStopEditing?.();
  }
  const engine = useFormEngine({
    id: props.id ?? `${table.name}:${record?._key ?? ""}`,
    fields: table.fields,
    mode: isNew ? "create" : "edit",
    data: record ?? props.defaultValues,
    choices: props.choices,
    form: props.form,
    submitTimeoutMs: props.submitTimeoutMs,
    draftKey: mode !== "r" && draftKey,
    draftExtra: props.draftExtra,
    onRestore() {
      if (mode === "rw" && !isNew) editing.startEditing();
    },
    keepsCreated: !startsBlankAgain,
    save: (values, { expect }) =>
      props.onSubmit ? props.onSubmit(values, { expect }) : saveThroughApi(values, expect),
    onError: (problem) => props.onError?.(problem),
    onSuccess(result) {
      const row = isRow(result) ? result : null;
      if (isNew && !startsBlankAgain) setCreated(row);
      if (isNew) props.onCreate?.(row);
      // What was typed while the save was under way must stay in its input.
      if (engine.hasEdits()) setActive((opened) => opened ?? { fields: "all" });
      else stop();
      if (!props.onSubmit) void refresh();
      props.onSuccess?.(row);
    },
  });

  const isAlwaysEditing = mode === "w" || (mode === "rw" && isNew);
  const editing: EditingState = {
    editing: isAlwaysEditing || (mode === "rw" && active !== undefined),
    isNew,
    formMode: mode,
    trigger: editTrigger,
    clicked: active?.clicked,
    isEditing: (name) =>
      isAlwaysEditing ||
      (mode === "rw" && (active?.fields === "all" || Boolean(active?.fields.includes(name)))),
    isEditable: (name) => mayChange(table, record, name) && fieldNamed(table.fields, name) !== undefined,
    startEditing(name) {
      if (mode !== "rw") return;
      const opened = active?.fields ?? [];
      setActive({
        fields: name && editTrigger === "field" && opened !== "all" ? [...opened, name] : "all",
        clicked: name,
      });
      if (!active) props.onStartEditing?.();
    },
    stopEditing() {
      engine.reset();
      stop();
    },
  };
  return (
    <PluginContext value={props.plugin ?? use(PluginContext)}>
      <EngineContext value={engine}>
        <EditingContext value={editing}>
          <FormElement
            className={props.className}
            action={props.action}
            aria-label={props["aria-label"]}
            autoFocus={props.autoFocus}
          >
            {props.children}
          </FormElement>
        </EditingContext>
      </EngineContext>
    </PluginContext>
  );
}

/** A form for one record that you lay out yourself, with `<Field>`, `<Submit>` and the rest at any depth. */
export function EntityForm<T extends FormTable>(props: EntityFormProps<T>): ReactElement;
export function EntityForm({
  table,
  ...props
}: Omit<LooseProps, "table"> & { table: FormTable }): ReactElement {
  // Another record is another form: edits must never carry over to it.
  return <RecordForm key={props.data?._key} {...props} table={metaOf(table)} />;
}
