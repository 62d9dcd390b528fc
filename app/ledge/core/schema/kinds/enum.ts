import { InvalidValue } from "../errors.ts";
import { operatorSets } from "../operators.ts";
import { DISPLAYS } from "./display.ts";
import { defineKind } from "./define-kind.ts";

export const enumeration = defineKind({
  ...DISPLAYS.enum,
  name: "enum",
  input: "select",
  cellType: "option",
  operators: operatorSets.choice,
  parse(input, { options = [] }) {
    if (typeof input === "string" && options.includes(input)) return input;
    throw new InvalidValue(`Choose one of: ${options.join(", ") || "(none)"}.`);
  },
  fromInput: (chosen) => chosen,
  jsonSchema: (field) => ({ type: "string", enum: field.options }),
});
