import { InvalidValue } from "../errors.ts";
import { humanize } from "../names.ts";
import { operatorSets } from "../operators.ts";
import { asText, defineKind } from "./kind.ts";

/** `in_review` reads "In review". Codes such as `EUR` or `1.5` stay as they are. */
export function optionLabel(option: string): string {
  return /^[a-z][a-z_]*$/.test(option) ? humanize(option) : option;
}

export const enumeration = defineKind({
  name: "enum",
  input: "select",
  cellType: "option",
  unclipped: true,
  operators: operatorSets.choice,
  parse(input, { options = [] }) {
    if (typeof input === "string" && options.includes(input)) return input;
    throw new InvalidValue(`Choose one of: ${options.join(", ")}.`);
  },
  fromInput: (chosen) => chosen,
  format: (value) => optionLabel(asText(value)),
  jsonSchema: (field) => ({ type: "string", enum: field.options }),
});
