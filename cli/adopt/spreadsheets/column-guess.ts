import { integer, real, sqliteTable, text } from "drizzle-orm/sqlite-core";
import { asText } from "../../../app/ledge/core/schema/kinds/kind.ts";
import { readTypedDate } from "../../../app/ledge/core/schema/typed-date.ts";
import type { FieldMeta } from "../../../app/ledge/core/schema/types.ts";
import { introspectTable, v } from "../../../app/ledge/entries/schema.ts";
import { readDay } from "../../../app/ledge/features/import-export/cells/dates.ts";
import { type Reading, readNumeral } from "../../../app/ledge/features/import-export/cells/numbers.ts";
import { SpellingSurvey } from "../../../app/ledge/features/import-export/cells/spellings.ts";
import type { Cell, Spelling } from "../../../app/ledge/features/import-export/types.ts";

/** From here on, digits are more often a phone number or a barcode than an amount. */
const LONG_DIGITS = /^\d{10,}$/;
const MAX_DIGITS = 15;
const CODE_NAME =
  /(^|_)(zip|postcode|postal|plz|phone|tel|telephone|mobile|fax|sku|ean|gtin|isbn|iban|barcode|version)(_|$)/;
const YES_OR_NO = /^(?:(true|yes|wahr|ja|oui|vrai)|false|no|falsch|nein|non|faux)$/i;

const probes = sqliteTable("probes", { id: integer(), number: real(), day: v(text(), { kind: "date" }) });

function probe(name: "number" | "day"): FieldMeta {
  const field = introspectTable(probes).fields.find((one) => one.name === name);
  if (!field) throw new Error(`There is no probe "${name}".`);
  return field;
}

/** What a column becomes. */
export interface Guess {
  /** The SQL type, from which its kind is chosen like any adopted column's. */
  type: string;
  /** The kind in words, for the report. */
  kind: string;
  convert: (cell: Cell, shown: string | undefined) => string | number;
  /** Why it stays text, although it looks like numbers or dates. */
  doubt?: string;
  notes: string[];
}

type Sort = "boolean" | "number" | "date" | "text";

function chosen(readings: Reading[], spelling: Spelling | undefined): string {
  return (readings.find((reading) => reading.spelling === spelling) ?? readings[0])?.value ?? "";
}

/** Why a cell that reads as a number is a code, which would change if it were stored as one. */
function codeReason(cell: Cell, look: string): string | undefined {
  if (/^-?0\d/.test(look)) return "starts with a zero";
  if (LONG_DIGITS.test(look)) return "is a long string of digits";
  if (typeof cell === "number")
    return /\d[-)] ?\d|^\p{L}+-\d|^\p{L}{1,2}\d+$|^\+\d[\d ]{7}/u.test(look)
      ? "is formatted as a code"
      : undefined;
  if (look.replace(/\D/g, "").replace(/^0+/, "").length > MAX_DIGITS)
    return "has more digits than a number keeps";
  return /^\+|\de[+-]?\d|^\(\d+\)$|\d-$|\d\.$/i.test(look) ? "may be a code" : undefined;
}

/** Looks at every cell of a column, and gives it a kind only if all of them fit. */
export class ColumnGuess {
  readonly numbers: SpellingSurvey;
  filled = 0;
  private readonly name: string;
  private readonly dates = new SpellingSurvey(probe("day"), false);
  /** How many cells are of each sort, and the first of them. */
  private readonly sorts = new Map<Sort, { count: number; first: string }>();
  private readonly currencies = new Set<string>();
  private code?: string;
  private zoned?: string;
  private decimals = 0;
  private showsCents = false;
  private hasPercent = false;
  private timeLength = 0;

  constructor(name: string, isContinental: boolean) {
    this.name = name;
    this.numbers = new SpellingSurvey(probe("number"), isContinental);
  }

  see(cell: Cell, shown: string | undefined, row: number): void {
    const look = (shown ?? asText(cell)).trim();
    const place = `“${look.slice(0, 40)}” in row ${row}`;
    const sort = this.sortOf(cell, look, place);
    const { count = 0, first = place } = this.sorts.get(sort) ?? {};
    this.sorts.set(sort, { count: count + 1, first });
    this.filled++;
  }

  /** `fileHasCommas`: some column of the sheet shows decimal commas. */
  conclude(fileHasCommas: boolean): Guess {
    const [most, other] = [...this.sorts].toSorted(([, a], [, b]) => b.count - a.count);
    if (!most || most[0] === "text") return this.asText();
    const [sort] = most;
    if (other) return this.asText(`${other[1].first} is no ${sort === "boolean" ? "yes or no" : sort}`);
    if (sort === "number") return this.asNumber(fileHasCommas);
    if (sort === "date") return this.asDate();
    const convert: Guess["convert"] = (cell) =>
      Number(YES_OR_NO.exec(asText(cell).trim())?.[1] !== undefined);
    return { type: "boolean", kind: "yes or no", convert, notes: [] };
  }

  private sortOf(cell: Cell, look: string, place: string): Sort {
    const value = asText(cell).trim();
    if (YES_OR_NO.test(value)) return "boolean";
    if (value.length > 60 || !/\d/.test(value)) return "text";
    const numerals = typeof cell === "number" ? [{ value }] : readNumeral(value);
    if (numerals.length > 0) {
      const reason = codeReason(cell, look);
      if (reason) this.code ??= `${place} ${reason}`;
      this.numbers.see(cell);
      this.seeAmount(numerals, look);
      return "number";
    }
    const [day] = readDay(value);
    if (!day) return "text";
    const { wall, hasTime, offset } = readTypedDate(day.value, "");
    if (offset !== undefined || /[.,]\d{3}0*[1-9]\d*$/.test(day.value)) this.zoned ??= place;
    if (hasTime) this.timeLength = Math.max(this.timeLength, wall.getUTCMilliseconds() > 0 ? 23 : 19);
    this.dates.see(value);
    return "date";
  }

  private seeAmount(numerals: Reading[], look: string): void {
    const currency = /[A-Z]{0,2}\p{Sc}|\p{L}{2,}|円/u.exec(look)?.[0];
    if (currency && this.currencies.size < 2) this.currencies.add(currency);
    this.hasPercent ||= look.endsWith("%");
    this.showsCents ||= /\d[.,]\d\d(?![\d,.%])/.test(look);
    // Of 1,234 it is not known yet whether it has decimals.
    const [value = "", other] = numerals.map((numeral) => numeral.value);
    if (!other)
      this.decimals = Math.max(
        this.decimals,
        /e/i.test(value) ? MAX_DIGITS : (value.split(".")[1]?.length ?? 0),
      );
  }

  private asText(doubt?: string): Guess {
    return { type: "text", kind: "text", convert: (cell, shown) => shown ?? asText(cell), doubt, notes: [] };
  }

  private asNumber(fileHasCommas: boolean): Guess {
    if (this.code) return this.asText(this.code);
    if (CODE_NAME.test(this.name)) return this.asText("its name says that it holds codes");
    const [currency, another] = this.currencies;
    if (another) return this.asText(`it has amounts in both ${currency} and ${another}`);
    const [spelling, question] = [this.numbers.spelling(fileHasCommas), this.numbers.question("")];
    if (question && !spelling)
      return this.asText(
        `“${question.example}” could be ${question.choices.map(({ label }) => label).join(" or ")}`,
      );
    const hasThousandths = question?.choices.some(
      ({ value, label }) => value === spelling && label.includes("."),
    );
    const decimals = Math.max(this.decimals, hasThousandths ? 3 : 0);
    const type = this.showsCents && decimals <= 2 ? "decimal(15,2)" : decimals > 0 ? "real" : "integer";
    return {
      type,
      kind: type === "integer" ? "whole number" : "decimal",
      convert: (cell) =>
        typeof cell === "number" ? cell : Number(chosen(readNumeral(asText(cell).trim()), spelling)),
      notes: [
        ...(currency ? [`holds its amounts without their “${currency}”`] : []),
        ...(this.hasPercent ? ["holds percentages as fractions, so 25% is 0.25"] : []),
        ...(question ? [`is read with a decimal ${spelling}, also in “${question.example}”`] : []),
      ],
    };
  }

  private asDate(): Guess {
    if (CODE_NAME.test(this.name)) return this.asText("its name says that it holds codes");
    if (this.zoned)
      return {
        ...this.asText(),
        notes: [`is kept as it is written, with the zone or the fractions of ${this.zoned}`],
      };
    const [spelling, question] = [this.dates.spelling(false), this.dates.question("")];
    if (question && !spelling)
      return this.asText(
        `“${question.example}” could be ${question.choices.map(({ label }) => label).join(" or ")}`,
      );
    if (!spelling && this.dates.shown.size > 1)
      return this.asText("its dates have day, month and year in more than one order");
    const convert: Guess["convert"] = (cell) =>
      readTypedDate(chosen(readDay(asText(cell).trim()), spelling), "")
        .wall.toISOString()
        .replace("T", " ")
        .slice(0, this.timeLength || 10);
    const notes = [
      ...(spelling
        ? [`is read with the ${{ d: "day", m: "month" }[spelling.charAt(0)] ?? "year"} first`]
        : []),
      ...(this.dates.notes.size > 0 ? ["has years of two digits, which are read as 1930 to 2029"] : []),
    ];
    return this.timeLength > 0
      ? { type: "datetime", kind: "date and time", convert, notes }
      : { type: "date", kind: "date", convert, notes };
  }
}
