import type { Values } from "../../../core/schema/types.ts";
import type { StoredFieldType } from "../schema/types.ts";

export const TYPE_NAMES: Record<StoredFieldType, string> = {
  text: "Text",
  textarea: "Long text",
  email: "Email",
  tel: "Phone",
  number: "Number",
  date: "Date",
  select: "Drop-down",
  radio: "One of several",
  checkbox: "Several of several",
  switch: "Yes or no",
  country_code: "USA or other country",
  file: "File",
  file_explorer: "Files",
  table: "Table",
  note: "Note",
  conditional_note: "Note with a condition",
  calculated: "Calculated",
};

export function hasOptions(type: string): boolean {
  return /^(select|radio|checkbox|radio_cards|pricing_cards)$/.test(type);
}

/** A field as another type: without what only its old type understood, and with what the new one needs. */
export function retyped(field: Values, type: string): Values {
  const { key = "", label = "", required, help, condition, error_key, options } = field;
  const kept = { key, label, type, required, help, condition, error_key };
  const needed = {
    options: hasOptions(type) ? (options ?? ["First", "Second"]) : undefined,
    columns: type === "table" ? [{ key: "item", label: "Item", type: "text" }] : undefined,
    formula: type === "calculated" ? "0" : undefined,
  };
  return JSON.parse(JSON.stringify({ ...kept, ...needed }));
}
