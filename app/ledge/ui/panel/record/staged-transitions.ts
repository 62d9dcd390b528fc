import { asText } from "../../../core/schema/kinds/kind.ts";
import type { FieldInfo, Row, Values } from "../../../core/schema/types.ts";
import { allowedValues } from "../../forms/input-for.ts";

/** A staged value is not saved yet, so a form that starts from it offers what may follow the row's own value. */
export function withStagedValue(
  field: FieldInfo,
  row: Row | undefined,
  staged: Partial<Values> | undefined,
): FieldInfo {
  const value = staged?.[field.name];
  if (value === undefined) return field;
  const allowed = allowedValues(field, row?.[field.name]);
  return { ...field, transitions: allowed && { [asText(value)]: allowed } };
}
