import type { ReactElement } from "react";
import type { Choice } from "../../../core/schema/form-values.ts";

interface ChooserProps {
  label: string;
  value: string;
  options: Choice[];
  onChange: (value: string) => void;
}

/** A select that decides what a form asks for, and so is not one of its fields. */
export function Chooser({ label, value, options, onChange }: ChooserProps): ReactElement {
  return (
    <label className="ledge-chooser">
      <span>{label}</span>
      <select aria-label={label} value={value} onChange={(event) => onChange(event.target.value)}>
        {options.map((option) => (
          <option key={option.value} value={option.value}>
            {option.label}
          </option>
        ))}
      </select>
    </label>
  );
}
