import { type ReactElement, useState } from "react";
import type { Choice } from "../../../core/schema/form-values.ts";
import { asText } from "../../../core/schema/kinds/kind.ts";
import type { Values } from "../../../core/schema/types.ts";
import { Chooser } from "../../../ui/panel/list/chooser.tsx";
import { Setting } from "./controls.tsx";
import { labelOf, optionsOf } from "./outline.ts";

const OWN = "(own)";

/** The conditions on one field that most forms need, as expressions with their wording. */
function conditionsOn(field: Values): Choice[] {
  const [key, name, type] = [asText(field.key), labelOf(field), asText(field.type)];
  if (!/^\w+$/.test(key) || /note|card$|group/.test(type)) return [];
  if (type === "switch")
    return [
      { value: key, label: `${name} is Yes` },
      { value: `!${key}`, label: `${name} is No` },
    ];
  const byOption = optionsOf(field.options)
    .slice(0, 30)
    .map(({ value, label }) =>
      type === "checkbox"
        ? { value: `includes(${key}, ${JSON.stringify(value)})`, label: `${name} includes ${label}` }
        : { value: `${key} == ${JSON.stringify(value)}`, label: `${name} is ${label}` },
    );
  return [...byOption, { value: `${key} != ""`, label: `${name} is answered` }];
}

export function ConditionSetting({
  condition,
  fields,
  onChange,
}: {
  condition: string;
  fields: Values[];
  onChange: (condition: string) => void;
}): ReactElement {
  const offered = [
    { value: "", label: "Always" },
    ...new Map(fields.flatMap(conditionsOn).map((one) => [one.value, one])).values(),
  ];
  const [writesOwn, setWritesOwn] = useState(!offered.some(({ value }) => value === condition));
  function choose(chosen: string): void {
    setWritesOwn(chosen === OWN);
    if (chosen !== OWN) onChange(chosen);
  }
  return (
    <>
      <Chooser
        label="Shown"
        value={writesOwn ? OWN : condition}
        options={[...offered, { value: OWN, label: "When an expression holds…" }]}
        onChange={choose}
      />
      {writesOwn && (
        <Setting
          label="Expression"
          isLong
          value={condition}
          onChange={onChange}
          help={'Such as age >= 18 && country != "US".'}
        />
      )}
    </>
  );
}
