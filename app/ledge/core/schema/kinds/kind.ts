import { toBase64 } from "../bytes.ts";
import { InvalidValue } from "../errors.ts";
import { type Operator, operatorSets } from "../operators.ts";
import type { FieldMeta, Json, Stored, Value } from "../types.ts";

/** D1 holds 2 MB in a row. This leaves room for the row's other values. */
export const MAX_VALUE_BYTES = 1_900_000;

/** All that Ledge knows about one kind of column. No method is ever given NULL. */
export interface Kind {
  operators: readonly Operator[];
  /** Whether a search looks in fields of this kind. */
  searchable: boolean;
  /** Too large for the default columns of a list. */
  bulky: boolean;
  /** The value that JSON or a URL gives, in canonical form. Throws `InvalidValue`. */
  parse(input: unknown, field: FieldMeta): Value;
  /** Throws `InvalidValue` if a parsed value breaks the field's rules. Filters skip this. */
  check(value: Value, field: FieldMeta): void;
  toStored(value: Value, field: FieldMeta): Stored;
  /** Never throws: SQLite lets any column hold anything, and an odd value must still be shown. */
  fromStored(stored: NonNullable<Stored>, field: FieldMeta): Value;
  /** The text that an input shows for a value. */
  toInput(value: Value, field: FieldMeta, zone: string): string;
  /** What someone typed, as input for `parse`. Throws `InvalidValue`. */
  fromInput(text: string, field: FieldMeta, zone: string): unknown;
  /** The text that a list shows. */
  format(value: Value, field: FieldMeta, zone: string): string;
  jsonSchema(field: FieldMeta): Record<string, Json | undefined>;
}

export function asText(value: Value | undefined): string {
  if (value === null || value === undefined) return "";
  return typeof value === "object" ? JSON.stringify(value) : String(value);
}

/** A stored value in the nearest form that JSON has. */
export function plainValue(stored: Stored): Value {
  if (stored instanceof Uint8Array) return toBase64(stored);
  return typeof stored === "bigint" ? String(stored) : stored;
}

/** Refuses a value that breaks a rule, in the owner's words where they gave some. */
export function breaksRule(field: FieldMeta, message: string): InvalidValue {
  return new InvalidValue(field.message ?? message);
}

/** Fills in what most kinds share. */
export function defineKind(kind: Pick<Kind, "parse" | "jsonSchema"> & Partial<Kind>): Kind {
  return {
    operators: operatorSets.other,
    searchable: false,
    bulky: false,
    check: () => {},
    toStored: (value) => (typeof value === "number" ? value : asText(value)),
    fromStored: plainValue,
    toInput: asText,
    fromInput: (text) => text.trim(),
    format: asText,
    ...kind,
  };
}
