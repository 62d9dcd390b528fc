import type { ReactElement } from "react";
import { asText } from "../../../core/schema/kinds/kind.ts";
import { listItems } from "../../../core/schema/kinds/string-list.ts";
import type { Value, Values } from "../../../core/schema/types.ts";
import { Chooser } from "../../../ui/panel/list/chooser.tsx";
import { ConditionSetting } from "./condition-setting.tsx";
import { Setting } from "./controls.tsx";
import { hasOptions, retyped, TYPE_NAMES } from "./field-types.ts";
import { editedOptions, keyFor, keysOf, optionsOf } from "./outline.ts";

export interface Around {
  /** All that a field can refer to. */
  fields: Values[];
  /** The keys under which answers may be stored already. */
  savedKeys: string[];
  isInside?: boolean;
}

interface FieldSettingsProps {
  field: Values;
  around: Around;
  isNew?: boolean;
  onChange: (field: Values) => void;
}

const LIMIT_NAMES: Partial<Record<string, [string, string]>> = {
  number: ["Lowest", "Highest"],
  text: ["Fewest characters", "Most characters"],
  textarea: ["Fewest characters", "Most characters"],
  checkbox: ["Fewest ticks", "Most ticks"],
  table: ["Fewest rows", "Most rows"],
  file_explorer: ["Fewest files", "Most files"],
};

export function FieldSettings({ field: given, around, isNew, onChange }: FieldSettingsProps): ReactElement {
  const { defaultValue, ...spelt } = given;
  const field: Values = defaultValue === undefined ? given : { default_value: defaultValue, ...spelt };
  const [key, type] = [asText(field.key), asText(field.type ?? "text")];
  const others = around.fields.filter((other) => other !== given);
  const isNote = /note|help_card/.test(type);
  const [isAsked, demand] = [!isNote && type !== "calculated", type === "switch" ? "consent" : "required"];
  function set(name: string, value: Value): void {
    const { [name]: _old, ...rest } = field;
    onChange(value === "" || value === false ? rest : { ...field, [name]: value });
  }
  function setting(
    name: string,
    label: string,
    more: { help?: string; isLong?: boolean; isNumber?: boolean } = {},
  ): ReactElement {
    const { isNumber, ...look } = more;
    function store(text: string): string {
      const value = isNumber && text.trim() && Number.isFinite(Number(text)) ? Number(text) : text;
      set(name, value);
      return String(value);
    }
    return <Setting label={label} value={asText(field[name])} onChange={store} {...look} />;
  }
  const references = others
    .flatMap((other) => [other.condition, other.formula, other.fromDate].map(asText))
    .join("\n");
  function rename(label: string): void {
    // A saved key counts as taken, so it does not change with the label.
    const taken = [...keysOf(others), ...around.savedKeys];
    const follows = key === keyFor(asText(field.label), taken) && !references.includes(key);
    onChange({ ...field, label, ...(follows && { key: keyFor(label, taken) }) });
  }
  function setOptions(text: string): string {
    set(
      "options",
      editedOptions(Array.isArray(field.options) ? field.options : [], listItems(text), references),
    );
    return listItems(text).join("\n");
  }
  const types = Object.entries({ ...TYPE_NAMES, ...(!(type in TYPE_NAMES) && { [type]: type }) }).filter(
    ([value]) => value !== "table" || !around.isInside,
  );
  const [fewest, most] = LIMIT_NAMES[type] ?? [];
  return (
    <>
      <Setting label="Label" value={asText(field.label)} onChange={rename} selects={isNew} />
      <Chooser
        label="Type"
        value={type}
        options={types.map(([value, label]) => ({ value, label }))}
        onChange={(chosen) => onChange(retyped(field, chosen))}
      />
      {hasOptions(type) && (
        <Setting
          label="Options"
          isLong
          value={optionsOf(field.options)
            .map(({ label }) => label)
            .join("\n")}
          onChange={setOptions}
          help="One to a line. A drop-down with none and the key country lists all countries."
        />
      )}
      {isNote ? setting("content", "Text", { isLong: true }) : setting("help", "Help")}
      {setting("key", "Key", { help: "Answers are stored under it." })}
      {type === "calculated" &&
        setting("formula", "Formula", {
          isLong: true,
          help: "Such as price * quantity, or sum(items.amount).",
        })}
      {type === "date" &&
        setting("fromDate", "Not before", { help: "today, today-14d, or another date's key." })}
      {/^(text|textarea|number|select|radio)$/.test(type) &&
        setting("default_value", "Starts as", { isNumber: type === "number" })}
      {type === "number" && setting("step_size", "In steps of", { isNumber: true })}
      {fewest && setting("min", fewest, { isNumber: true })}
      {most && setting("max", most, { isNumber: true })}
      <ConditionSetting
        condition={asText(field.condition)}
        fields={others}
        onChange={(condition) => set("condition", condition)}
      />
      {isAsked && setting("error_key", "Error group", { help: "Faults in one group are listed once." })}
      {isAsked && (
        <label className="ledge-required">
          <input
            type="checkbox"
            checked={field[demand] === true}
            onChange={({ target }) => set(demand, target.checked)}
          />{" "}
          {demand === "consent" ? "Must be Yes" : "Required"}
        </label>
      )}
    </>
  );
}
