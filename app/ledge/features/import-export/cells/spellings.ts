import { formatDay } from "../../../core/schema/calendar.ts";
import { readTypedDate } from "../../../core/schema/typed-date.ts";
import type { FieldMeta, KindName } from "../../../core/schema/types.ts";
import type { Cell, Question, Spelling } from "../types.ts";
import { hasShortYear, readDay, SHORT_YEARS } from "./dates.ts";
import { type Reading, readNumeral } from "./numbers.ts";

export function isDateKind(kind: string): boolean {
  return kind === "date" || kind === "dateTime" || kind === "instant";
}

export function isNumberKind(kind: string): boolean {
  return kind === "integer" || kind === "bigint" || kind === "decimal";
}

export function readingsOf(kind: KindName, text: string): Reading[] {
  return isNumberKind(kind) ? readNumeral(text) : isDateKind(kind) ? readDay(text) : [];
}

export function describeReading({ spelling, value }: Reading): string {
  return spelling === "dmy" || spelling === "mdy" ? formatDay(readTypedDate(value, "").wall) : value;
}

/** Reads a column's values, and learns from the unambiguous ones how to read the others. */
export class SpellingSurvey {
  readonly shown = new Set<Spelling>();
  readonly notes = new Set<string>();
  private readonly field: FieldMeta;
  /** Whether the file looks as if it comes from a country that writes decimal commas. */
  private readonly isContinental: boolean;
  private doubtful?: { text: string; readings: Reading[] };
  private hasDoubtfulComma = false;

  constructor(field: FieldMeta, isContinental: boolean) {
    this.field = field;
    this.isContinental = isContinental;
  }

  see(cell: Cell | undefined): void {
    if (typeof cell !== "string" || cell === "") return;
    const { kind, label } = this.field;
    const readings = readingsOf(kind, cell.trim());
    const [first, second] = readings;
    if (isDateKind(kind) && hasShortYear(cell)) this.notes.add(SHORT_YEARS);
    if (kind === "instant" && first && !/(Z|UTC|:\d\d ?[+-]\d\d:?\d\d)$/i.test(cell))
      this.notes.add(`${label} has times with no zone.`);
    // In an integer field, 1,234 can only mean one thousand two hundred and thirty-four.
    const mayBeGrouped =
      second && isNumberKind(kind) && kind !== "decimal" && (cell.includes(",") || this.isContinental);
    const [only, other] = mayBeGrouped
      ? readings.filter(({ value }) => Number.isInteger(Number(value)))
      : readings;
    if (other) {
      this.doubtful ??= { text: cell, readings };
      this.hasDoubtfulComma ||= cell.includes(",");
    } else if (only?.spelling) {
      this.shown.add(only.spelling);
    }
  }

  /** `fileHasCommas`: some column of the file shows decimal commas. */
  spelling(fileHasCommas: boolean): Spelling | undefined {
    if (this.shown.size > 0) return this.shown.size === 1 ? [...this.shown][0] : undefined;
    // With nothing else to suggest otherwise, 1.234 is what every program means by it.
    const isPlain =
      this.field.kind === "decimal" && !this.hasDoubtfulComma && !this.isContinental && !fileHasCommas;
    return isPlain ? "point" : undefined;
  }

  question(header: string): Question | undefined {
    const choices = this.doubtful?.readings.flatMap((reading) =>
      reading.spelling ? [{ value: reading.spelling, label: describeReading(reading) }] : [],
    );
    return (
      this.doubtful && choices && { field: this.field.name, header, example: this.doubtful.text, choices }
    );
  }
}
