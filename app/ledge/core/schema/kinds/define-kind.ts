import { toBase64 } from "../bytes.ts";
import { operatorSets } from "../operators.ts";
import type { Stored, Value, Values } from "../types.ts";
import { asText, definedKinds, type Kind, type KindDefinition } from "./kind.ts";

/** A stored value in the nearest form that JSON has. */
export function plainValue(stored: Stored): Value {
  if (stored instanceof Uint8Array) return toBase64(stored);
  return typeof stored === "bigint" ? String(stored) : stored;
}

/** Declares a kind of column. Export it from a file in `app/models` whose name ends in `panel.tsx`. */
export function defineKind<Options extends Values = Values>(definition: KindDefinition<Options>): Kind;
export function defineKind(definition: Pick<Kind, "name" | "parse" | "jsonSchema">): Kind {
  const kind: Kind = {
    ledge: "kind",
    operators: operatorSets.other,
    sortable: true,
    input: "textInput",
    check: () => {},
    toStored: (value) => (typeof value === "number" ? value : asText(value)),
    fromStored: plainValue,
    toInput: asText,
    fromInput: (text) => text.trim(),
    format: asText,
    ...definition,
  };
  definedKinds.set(kind.name, kind);
  return kind;
}
