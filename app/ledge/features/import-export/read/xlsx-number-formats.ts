import { format, getFormatFromId, getFormatInfo, isValidFormat } from "numfmt";
import { fromSerial } from "../cells/dates.ts";
import { type ReadCell, storedNumber } from "./workbook-cells.ts";

const LAST_SERIAL = 2_958_465;
/** A spreadsheet counts a 29 February 1900 that never was, and shows day 0 as 0 January. */
const FALSE_LEAP_DAY = 60;
/** Excel's own limit. */
const MAX_CODE_LENGTH = 255;
/** The built-in formats whose look depends on the country of whoever opens the file. */
const REGIONAL = /^([5-8]|14|22|2[7-9]|3[0-6]|4[24]|5[0-8]|7[1-9]|8[01])$/;
const SYSTEM_FORMAT = /\[\$-(F[48]00|x-sys)/i;

export interface NumberFormat {
  kind: "number" | "date" | "time" | "duration";
  /** Absent where the plain value says more than the cell shows, or its look cannot be known. */
  code?: string;
}

/** `given` is the workbook's own code for that id, if it has one. */
export function describeFormat(id: string, given: string | undefined): NumberFormat {
  const code = given ?? (/^\d\d?$/.test(id) ? getFormatFromId(Number(id)) : "General");
  if (code.length > MAX_CODE_LENGTH) return { kind: "number" };
  const symbols = code.replace(/"[^"]*"|\\.|[_*].|\[(?![hms]+\])[^\]]*\]|general/gi, "");
  // Programs write letters without the quotes that they need, as in 0.00 USD.
  if (/[0#]/.test(symbols.replace(/s\]?[.,]0+/gi, "s")) && /[a-df-z]/i.test(symbols))
    return { kind: "number" };
  if (!isValidFormat(code)) return { kind: /[dy]|mmm/i.test(symbols) ? "date" : "number" };
  const { type, isDate } = getFormatInfo(code);
  if (/\[[hms]+\]/i.test(symbols)) return { kind: "duration", code };
  const isRegional = given === undefined ? REGIONAL.test(id) : SYSTEM_FORMAT.test(code);
  const isPlain = isRegional || type === "scientific" || type === "text" || /^general$/i.test(code);
  return { kind: type === "time" ? "time" : isDate ? "date" : "number", code: isPlain ? undefined : code };
}

function show(code: string | undefined, number: number): string | undefined {
  const shown = code && format(code, number, { nbsp: false, throws: false }).trim();
  return shown && !/^#+$/.test(shown) ? shown : undefined;
}

function dayOf(serial: number): string {
  const day = Math.floor(serial);
  if (day === 0 || day === FALSE_LEAP_DAY) return day === 0 ? "1900-01-00" : "1900-02-29";
  return fromSerial(serial > 0 && serial < FALSE_LEAP_DAY ? serial + 1 : serial);
}

/** A number under its format. Dates and times become text with the year first, so that no field takes them for amounts. */
export function formattedNumber(text: string, { kind, code }: NumberFormat, dateOffset: number): ReadCell {
  const plain = storedNumber(text);
  const { value } = plain;
  if (typeof value !== "number") return plain;
  if (kind === "number") return code ? { value, shown: show(code, value) ?? plain.shown } : plain;
  // All its digits count here, because a millisecond is the sixteenth.
  const days = Number(text);
  if (Math.abs(days) > LAST_SERIAL) return plain;
  if (kind === "duration" || (kind === "time" && days < 0))
    return { value: `${days < 0 ? "-" : ""}${show(code ?? "[h]:mm:ss", Math.abs(days))}` };
  if (days >= 0 && days < 1 && (kind === "time" || (days > 0 && dateOffset === 0)))
    return { value: fromSerial(days, 1000).slice(11) || "00:00", shown: show(code, days) };
  const serial = days + dateOffset;
  return { value: dayOf(serial), shown: serial < 0 ? undefined : show(code, serial) };
}
