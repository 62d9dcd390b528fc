import { Plus } from "lucide-react";
import { type ReactElement, useState } from "react";
import { randomKey } from "../../../ui/client/one-time-keys.tsx";
import { asText } from "../../../core/schema/kinds/kind.ts";
import type { Values } from "../../../core/schema/types.ts";
import { isRecord } from "../../../core/schema/values.ts";
import { Chooser } from "../../../ui/panel/list/chooser.tsx";
import { Arrange } from "./controls.tsx";
import { type Around, FieldSettings } from "./field-settings.tsx";
import { TYPE_NAMES } from "./field-types.ts";
import { INNER_LISTS, keyFor, keysOf, labelOf } from "./outline.ts";

interface FieldListProps {
  fields: Values[];
  around: Around;
  /** Absent for the fields inside another. */
  steps?: { names: string[]; position: number; move: (index: number, to: number) => void };
  noun?: string;
  onChange: (fields: Values[]) => void;
}

/** The fields inside a table or a group. */
function Inner({
  field,
  around,
  onChange,
}: {
  field: Values;
  around: Around;
  onChange: (field: Values) => void;
}): ReactElement | null {
  const name = INNER_LISTS.find((one) => Array.isArray(field[one]));
  const inner = name && field[name];
  if (!name || !Array.isArray(inner)) return null;
  const fields = inner.map((one) => (isRecord(one) ? one : { key: one }));
  return (
    <FieldList
      fields={fields}
      noun={name === "fields" ? "field" : "column"}
      around={{ ...around, fields: [...fields, ...around.fields], isInside: true }}
      onChange={(changed) => onChange({ ...field, [name]: changed })}
    />
  );
}

/** Fields in their order. One at a time is open. */
export function FieldList({ fields, around, steps, noun = "field", onChange }: FieldListProps): ReactElement {
  const [open, setOpen] = useState<{ index: number; isNew?: boolean }>();
  // A field's own key changes as it is typed, so these follow it when it moves, and keep the focus with it.
  const [ids, setIds] = useState(() => fields.map((_, index) => `first ${index}`));
  function add(): void {
    setIds([...ids.slice(0, fields.length), randomKey()]);
    const label = `New ${noun}`;
    onChange([
      ...fields,
      { key: keyFor(label, [...keysOf(around.fields), ...around.savedKeys]), label, type: "text" },
    ]);
    setOpen({ index: fields.length, isNew: true });
  }
  function arrange(changed: Values[]): void {
    const opened = open && fields[open.index];
    setOpen(opened && { index: changed.indexOf(opened) });
    setIds(changed.map((field) => ids[fields.indexOf(field)] ?? randomKey()));
    onChange(changed);
  }
  return (
    <div className="ledge-field-list">
      {fields.map((field, index) => {
        const [name, type, isOpen] = [labelOf(field), asText(field.type ?? "text"), open?.index === index];
        const edit = (edited: Values): void => onChange(fields.with(index, edited));
        return (
          <div key={ids[index] ?? index} role="group" aria-label={name}>
            <header>
              <button
                type="button"
                aria-expanded={isOpen}
                onClick={() => setOpen(isOpen ? undefined : { index })}
              >
                {name}{" "}
                <small>
                  {[
                    Reflect.get(TYPE_NAMES, type) ?? type,
                    field.required && "required",
                    field.condition && "conditional",
                  ]
                    .filter(Boolean)
                    .join(" · ")}
                </small>
              </button>
              <Arrange name={name} items={fields} index={index} onChange={arrange} />
            </header>
            {isOpen && (
              <div className="ledge-settings">
                <FieldSettings field={field} around={around} isNew={open?.isNew} onChange={edit} />
                {steps && steps.names.length > 1 && (
                  <Chooser
                    label="Step"
                    value={String(steps.position)}
                    options={steps.names.map((label, at) => ({ value: String(at), label }))}
                    onChange={(to) => steps.move(index, Number(to))}
                  />
                )}
                <Inner field={field} around={around} onChange={edit} />
              </div>
            )}
          </div>
        );
      })}
      <button type="button" className="ledge-text-button" onClick={add}>
        <Plus /> Add a {noun}
      </button>
    </div>
  );
}
