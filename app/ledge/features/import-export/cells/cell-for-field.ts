import { kindOf } from "../../../core/schema/kinds/index.ts";
import type { FieldMeta } from "../../../core/schema/types.ts";
import type { Cell } from "../types.ts";
import { asHeld } from "./read-cell.ts";
import { hasDateCells, hasNumberCells } from "./spellings.ts";

/** A workbook's cell has a value and a look. Text takes the look, such as 02134 or 37:30, and other fields the value. */
export function cellForField(field: FieldMeta, cell: Cell, shown: string | undefined, dateOffset = 0): Cell {
  const { cellType } = kindOf(asHeld(field));
  const isText = cellType === undefined || cellType === "list";
  if (typeof cell === "string" && (field.references || !isText) && cell.trim() === "") return null;
  if (typeof cell === "number" && hasDateCells(field) && cell < 100_000) return cell + dateOffset;
  if (shown === undefined) return cell;
  // A reference's cell may be a label such as A-007, but 1,234 is the key 1234.
  const isLabel = field.references && !(hasNumberCells(asHeld(field)) && /^\d+[.,\s][\d.,\s]+$/.test(shown));
  return isText || isLabel || field.options?.includes(shown) ? shown : cell;
}
