import { X } from "lucide-react";
import type { ReactElement, ReactNode } from "react";
import { useHydrated, useOnChange } from "../../client/hooks.ts";
import { useViewer } from "../../client/viewer.ts";
import { useEngine } from "../../forms/engine.ts";
import { Field } from "../../forms/field.tsx";
import { EntityForm } from "../../components/forms.tsx";
import { asText } from "../../../core/schema/kinds/kind.ts";
import { inSentence } from "../../../core/schema/names.ts";
import type { FieldInfo } from "../../../core/schema/types.ts";
import { PickedLabel, RelatedSection } from "./related-section.tsx";
import type { Related } from "./related.server.ts";
import type { Staging } from "./staging.ts";

/** Hands on each row that is picked, and empties the picker for the next. */
function Picker({
  field,
  label,
  onPick,
}: {
  field: FieldInfo;
  label: string;
  onPick: (value: string) => void;
}): ReactElement {
  const { texts, reset } = useEngine();
  const picked = texts[field.name] ?? "";
  useOnChange(picked, () => {
    if (!picked) return;
    onPick(picked);
    reset();
  });
  return <Field name={field.name} label={label} labelClassName="ledge-unseen" placeholder={`${label}…`} />;
}

function Chip({
  name,
  onRemove,
  children,
}: {
  name: string;
  onRemove?: () => void;
  children: ReactNode;
}): ReactElement {
  return (
    <li className="ledge-chip">
      {children}
      {onRemove && (
        <button type="button" className="ledge-needs-script" aria-label={`Remove ${name}`} onClick={onRemove}>
          <X />
        </button>
      )}
    </li>
  );
}

/** A pure join table, as a multi-select of the rows on its other side. */
export function RelatedLinks({
  related,
  other,
  staging,
}: {
  related: Related;
  other: FieldInfo;
  staging: Staging;
}): ReactElement | null {
  const { table, rows } = related;
  const hydrated = useHydrated();
  const target = useViewer().tables.find(({ name }) => name === other.references?.table);
  const noun = inSentence(target?.singular ?? other.label);
  const added = staging.staged.filter((one) => one.related.id === related.id && one.type === "create");
  if (rows.length === 0 && !table.can.create) return null;
  function add(value: string): void {
    const existing = rows.find((row) => asText(row[other.name]) === value);
    if (existing) staging.set(related, existing._key);
    else staging.set(related, `new ${value}`, { type: "create", values: { [other.name]: value } });
  }
  return (
    <RelatedSection related={related} title={target?.label ?? other.label}>
      <ul className="ledge-links-list">
        {rows
          .filter((row) => !staging.find(related, row._key))
          .map((row) => {
            const label = row._labels[other.name] ?? "Restricted";
            const remove = (): void => staging.set(related, row._key, { type: "delete", key: row._key });
            return (
              <Chip key={row._key} name={label} onRemove={row._can.delete ? remove : undefined}>
                {label}
              </Chip>
            );
          })}
        {added.map(({ id, values }) => (
          <Chip key={id} name={`the new ${noun}`} onRemove={() => staging.set(related, id)}>
            <PickedLabel field={other} value={asText(values?.[other.name])} />
          </Chip>
        ))}
      </ul>
      {table.can.create && hydrated && (
        <EntityForm
          table={{ ...table, fields: [{ ...other, required: false }] }}
          mode="w"
          id={related.id}
          draftKey={false}
        >
          <Picker field={other} label={`Add ${noun}`} onPick={add} />
        </EntityForm>
      )}
    </RelatedSection>
  );
}
