import type { Measure } from "../../schema/aggregate-query.ts";
import { fromStored } from "../../schema/convert-values.ts";
import { isExactDecimal, plainNumeral } from "../../schema/exact-decimal.ts";
import { plainValue } from "../../schema/kinds/define-kind.ts";
import { kindOf } from "../../schema/kinds/index.ts";
import { takesPeriods } from "../../schema/periods.ts";
import { badQuery } from "../../schema/query.ts";
import type { FieldMeta, Stored, Value } from "../../schema/types.ts";
import { comparable, fromComparable } from "../../sql/compare.ts";
import type { Compiler } from "../model.ts";
import { type Path, valueAt } from "./paths.ts";
import type { SelectList } from "./select-list.ts";

const LOW_BITS = 32n;
/** How many digits always fit in 64 bits. */
const INTEGER_DIGITS = 18;

/** One figure of a group: the SQL to sort it by, and how to read it. */
export interface Figure {
  sql: string;
  get: (cells: Stored[]) => Value;
}

export function takesMeasure(field: FieldMeta, measure: Measure): boolean {
  return (
    kindOf(field).numberType !== undefined ||
    (takesPeriods(field) && (measure === "min" || measure === "max"))
  );
}

/** Drops the noise of binary fractions: past the field's scale, or else past the 15 digits that a number keeps. */
function rounded(field: FieldMeta, figure: number): number {
  if (field.kind === "money") return Math.sign(figure) * Math.round(Math.abs(figure));
  const clean = Number(figure.toPrecision(15));
  if (field.scale === undefined || Math.abs(clean) >= 1e15) return clean;
  // Through its exponent, since 1.005 * 100 is not 100.5.
  const [digits, exponent] = Math.abs(clean).toExponential().split("e");
  return (
    (Math.sign(clean) * Math.round(Number(`${digits}e${Number(exponent) + field.scale}`))) /
      10 ** field.scale || 0
  );
}

/** SQLite's `sum` fails past 64 bits, and `total` rounds past 53. The sum of the low bits restores what that loses. */
function addWholeSum(select: SelectList, value: string): (cells: Stored[]) => bigint | number | null {
  const [total, lowBits] = [
    select.add(`total(${value})`),
    select.add(`cast(sum(${value} & ${2n ** LOW_BITS - 1n}) as text)`),
  ];
  return (cells) => {
    if (lowBits(cells) === null) return null;
    const rough = Number(total(cells));
    if (Math.abs(rough) <= Number.MAX_SAFE_INTEGER || !Number.isFinite(rough)) return rough;
    const low = BigInt(String(lowBits(cells)));
    return (((BigInt(rough) - low + (1n << (LOW_BITS - 1n))) >> LOW_BITS) << LOW_BITS) + low;
  };
}

/** Adds up the digits before and after the point apart, as integers. A value with more than 18 of either is rounded. */
function addExactFigure(select: SelectList, field: FieldMeta, value: string, measure: Measure): Figure {
  const scale = Math.min(field.scale ?? INTEGER_DIGITS, INTEGER_DIGITS);
  const digits = `substr(substr(${value}, instr(${value} || '.', '.') + 1) || '${"0".repeat(scale)}', 1, ${scale})`;
  const whole = addWholeSum(select, `cast(${value} as integer)`);
  const fraction = addWholeSum(select, `(cast(${digits} as integer) * iif(${value} like '-%', -1, 1))`);
  const sql = `${measure}(${value} + 0.0)`;
  const [rough, count, isHuge] = [
    select.add(sql),
    select.add(`count(${value})`),
    select.add(`max(abs(${value} + 0.0)) >= 1e${INTEGER_DIGITS}`),
  ];
  function get(cells: Stored[]): Value {
    if (rough(cells) === null) return null;
    if (isHuge(cells)) return plainNumeral(Number(rough(cells)).toPrecision(15), field.scale);
    const sum = BigInt(whole(cells) ?? 0) * 10n ** BigInt(scale) + BigInt(fraction(cells) ?? 0);
    const divisor = measure === "avg" ? BigInt(Number(count(cells))) : 1n;
    const units = (2n * sum + (sum < 0n ? -divisor : divisor)) / (2n * divisor);
    return plainNumeral(plainNumeral(`${units}e-${scale}`).replace(/(\.\d*?)0+$/, "$1"), field.scale);
  }
  return { sql, get };
}

export function addFigure(rules: Compiler, select: SelectList, path: Path, measure: Measure): Figure {
  const { field } = path;
  if (!takesMeasure(field, measure))
    throw badQuery(
      `${measure} needs a number${measure.startsWith("m") ? " or a date" : ""}, and "${field.name}" is none.`,
    );
  const value = comparable(field, valueAt(rules, path));
  if (measure === "min" || measure === "max") {
    // Blank text is no date and no number, yet SQLite orders it among them.
    const sql = `${measure}(nullif(${value}, ''))`;
    const get = select.addExact(field, sql);
    return { sql, get: (cells) => fromStored(field, fromComparable(field, get(cells))) };
  }
  if (isExactDecimal(field)) return addExactFigure(select, field, valueAt(rules, path), measure);
  if (measure === "sum" && kindOf(field).numberType === "integer") {
    const sum = addWholeSum(select, value);
    return { sql: `total(${value})`, get: (cells) => plainValue(sum(cells)) };
  }
  const sql = measure === "avg" ? `avg(${value})` : `sum(${value} + 0.0)`;
  const get = select.add(sql);
  return { sql, get: (cells) => (get(cells) === null ? null : rounded(field, Number(get(cells)))) };
}
