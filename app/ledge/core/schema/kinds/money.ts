import { InvalidValue } from "../errors.ts";
import { plainNumber } from "../typed-number.ts";
import type { FieldMeta, Value } from "../types.ts";
import { checkRange } from "./decimal.ts";
import { integer } from "./integer.ts";
import { asText, defineKind } from "./kind.ts";

// Amounts are worked on as text, so no digit is ever rounded. `Intl` formats none of them: its output and
// even its number of decimals differ between runtimes.

export function currencyOf(field: FieldMeta): string {
  return asText(field.kindOptions?.currency);
}

/** The decimals of the field's currency, by ISO 4217. */
export function decimalsOf(field: FieldMeta): number {
  const currency = currencyOf(field);
  if (/BIF|CLP|DJF|GNF|ISK|JPY|KMF|KRW|PYG|RWF|UGX|UYI|VND|VUV|XAF|XOF|XPF/.test(currency)) return 0;
  return /BHD|IQD|JOD|KWD|LYD|OMR|TND/.test(currency) ? 3 : /CLF|UYW/.test(currency) ? 4 : 2;
}

/** 123450 as "1234.50". Undefined for a stored value that is not a whole number. */
function toAmount(value: Value, field: FieldMeta): string | undefined {
  const [whole, sign, digits] = /^(-?)(\d+)$/.exec(asText(value)) ?? [];
  const decimals = decimalsOf(field);
  if (!digits || !decimals) return whole;
  const padded = digits.padStart(decimals + 1, "0");
  return `${sign}${padded.slice(0, -decimals)}.${padded.slice(-decimals)}`;
}

/** "1234.5" as "123450". */
function toMinorUnits(amount: unknown, field: FieldMeta): string {
  const [, sign, whole, typed = ""] = /^(?=.*\d)([+-]?)(\d*)(?:\.(\d*))?$/.exec(String(amount)) ?? [];
  if (whole === undefined) throw new InvalidValue(`Enter an amount such as ${toAmount(1250, field)}.`);
  // Zeros at the end change nothing, but 1.500 may well mean 1500.
  const fraction = typed.length === 3 ? typed : typed.replace(/0+$/, "");
  const decimals = decimalsOf(field);
  if (fraction.length > decimals)
    throw new InvalidValue(`${currencyOf(field)} has ${decimals || "no"} decimals.`);
  return `${sign}${whole || 0}${fraction.padEnd(decimals, "0")}`;
}

function format(value: Value, field: FieldMeta): string {
  const amount = toAmount(value, field)?.replace(/\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ","));
  return amount ? `${amount} ${currencyOf(field)}` : asText(value);
}

/** A whole number of minor units, such as cents, which people read and type as an amount. */
export const money = defineKind({
  ...integer,
  name: "money",
  options: {
    currency(given) {
      if (typeof given === "string" && Intl.supportedValuesOf("currency").includes(given)) return given;
      throw new InvalidValue('Give an ISO 4217 code, such as "EUR".');
    },
  },
  cellType: "decimal",
  inputMode: "decimal",
  check: (value, field) => checkRange(value, field, format),
  toInput: (value, field) => toAmount(value, field) ?? asText(value),
  fromInput: (text, field) => toMinorUnits(plainNumber(text.replace(currencyOf(field), "")), field),
  format,
  toCell(value, field) {
    const amount = toAmount(value, field);
    // A number gives back up to 15 digits as they were written. Longer amounts go as text.
    return amount && Math.abs(Number(value)) < 1e15 ? Number(amount) : (amount ?? value);
  },
  fromCell: toMinorUnits,
  jsonSchema: (field) => ({
    ...integer.jsonSchema(field),
    description: `Minor units of ${currencyOf(field)}.`,
  }),
});
