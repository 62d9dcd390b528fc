import { readNumeral } from "../cells/numbers.ts";
import type { Cell, LeftOutRow, SheetRow } from "../types.ts";
import { filledTexts, looksEmpty, textAt } from "./rows.ts";

const TOTAL_WORD =
  "(?:grand |sub[ -]?|sous-)?totals?|sum|(?:gesamt|zwischen)?summe|(?:ins)?gesamt|totale|totaal|totalt|summa|suma|razem|итого|всего|合計|合计|总计|小計";
const TOTAL = new RegExp(`^(?:${TOTAL_WORD}) ?:?$`, "iu");
const MENTIONS_TOTAL = new RegExp(`(?<!\\p{L})(?:${TOTAL_WORD})(?!\\p{L})`, "iu");
const STATISTIC = /^(average|avg|mean|median|count|min(imum)?|max(imum)?|vat|tax|net|gross)\b/i;
const NOTE_WORD =
  /^((foot)?notes?|sources?|n\.?b\.?|legend|quellen?|hinweis|anmerkung|stand|remarque|nota|fuente) ?:|^(generated|exported|printed|prepared|last updated) (on|at|by|from)\b|^©|^\(\d+ rows?( affected)?\)$/i;
const NOTE_MARK = /^([*†‡¹²³※]|# |\(\d\)|\[\d\]|\d\) )/;
/** No table ends in more rows than this that are no records. */
const MAX_HELD = 50;

/** NaN for text. */
function amountOf(cell: Cell | undefined): number {
  if (typeof cell === "number") return cell;
  if (typeof cell !== "string") return Number.NaN;
  return Number(cell) || Number(readNumeral(cell)[0]?.value);
}

/** The running sum of each column that holds numbers only. */
class ColumnSums {
  private readonly sums: number[] = [];
  private rows = 0;

  add({ cells }: SheetRow): void {
    this.rows++;
    for (const [column, cell] of cells.entries())
      if (!Number.isNaN(this.sums[column]) && !looksEmpty(cell))
        this.sums[column] = (this.sums[column] ?? 0) + amountOf(cell);
  }

  /** Whether a row holds the sum of a column, over at least so many rows. */
  areIn({ cells }: SheetRow, rows: number): boolean {
    const isSum = (sum: number, column: number): boolean =>
      sum !== 0 && Math.abs(amountOf(cells[column]) - sum) < 0.011;
    return this.rows >= rows && this.sums.some(isSum);
  }
}

/**
 * Marks the totals, footnotes, headings and repeated headers among a table's rows. Weak signs count only below the
 * last record, so a row that shows one is held until the next record or the end.
 */
export class NonRecordFinder {
  private readonly header: SheetRow;
  /** The table's first column, and how many it has from there. */
  private readonly margin: number;
  private readonly width: number;
  private readonly whole = new ColumnSums();
  private section?: ColumnSums;
  private held: { row: SheetRow; reason?: LeftOutRow["reason"]; isCertain: boolean }[] = [];
  private last: { row: number; followsGap: boolean; isRecord: boolean };

  constructor(header: SheetRow, width: number) {
    this.header = header;
    this.margin = Math.max(
      0,
      header.cells.findIndex((cell) => !looksEmpty(cell)),
    );
    this.width = width - this.margin;
    this.last = { row: header.row, followsGap: false, isRecord: true };
  }

  /** Takes the next row that is not empty, and returns those that are now decided. */
  see(row: SheetRow): SheetRow[] {
    const followsGap = row.row > this.last.row + 1;
    // In a file with an empty line after every row, a gap means nothing.
    const isSetApart =
      !this.last.isRecord || (followsGap && !this.last.followsGap && this.last.row > this.header.row);
    const first = row.cells.findIndex((cell) => !looksEmpty(cell));
    const label = textAt(row, first).slice(0, 200);
    const certain = this.certainReason(row, first, label);
    const reason = certain ?? this.reasonAtEnd(row, first, label, isSetApart);
    this.last = {
      row: row.row,
      followsGap,
      isRecord: reason === undefined || (certain !== undefined && certain !== "total"),
    };
    if (certain) this.section = new ColumnSums();
    this.held.push({ row, reason, isCertain: certain !== undefined });
    return this.release(reason ? this.held.length - MAX_HELD : this.held.length);
  }

  end(): SheetRow[] {
    return this.held.splice(0).map(({ row, reason }) => ({ ...row, looksLike: reason }));
  }

  private release(count: number): SheetRow[] {
    return this.held.splice(0, count).map(({ row, reason, isCertain }) => {
      if (isCertain) return { ...row, looksLike: reason };
      this.whole.add(row);
      this.section?.add(row);
      return row;
    });
  }

  private holdsSum(row: SheetRow, rows: number): boolean {
    return this.whole.areIn(row, rows) || this.section?.areIn(row, rows) === true;
  }

  private certainReason(row: SheetRow, first: number, label: string): LeftOutRow["reason"] | undefined {
    if (row.sumsColumn) return "total";
    if (this.width < 2) return undefined;
    if ((row.spans?.[first] ?? 0) >= this.width) return this.held.length > 0 ? "footnote" : "heading";
    if (label === textAt(this.header, first) && filledTexts(row).join() === filledTexts(this.header).join())
      return "header";
    if (!row.cells.some((cell) => typeof cell === "string" && cell.length < 60 && MENTIONS_TOTAL.test(cell)))
      return undefined;
    // A record may be called Total and hold a sum by chance, but then it has other words, or a key before its name.
    const words = row.cells.filter((cell) => !looksEmpty(cell) && Number.isNaN(amountOf(cell)));
    return words.length === 1 &&
      words[0] === row.cells[first] &&
      this.holdsSum(row, TOTAL.test(label) ? 1 : 2)
      ? "total"
      : undefined;
  }

  private reasonAtEnd(
    row: SheetRow,
    first: number,
    label: string,
    isSetApart: boolean,
  ): LeftOutRow["reason"] | undefined {
    if (TOTAL.test(label)) return "total";
    const isWord = Number.isNaN(amountOf(row.cells[first]));
    if (!isWord) {
      const isBare =
        first > this.margin && row.cells.every((cell) => looksEmpty(cell) || !Number.isNaN(amountOf(cell)));
      return isBare && this.holdsSum(row, 2) ? "total" : undefined;
    }
    if (MENTIONS_TOTAL.test(label) && (isSetApart || this.holdsSum(row, 2))) return "total";
    if (STATISTIC.test(label) && isSetApart) return "total";
    const filled = row.cells.filter((cell) => !looksEmpty(cell)).length;
    if (NOTE_WORD.test(label) && (isSetApart || filled < this.width)) return "footnote";
    const signs = [isSetApart, NOTE_MARK.test(label), this.width > 1].filter(Boolean);
    return filled === 1 && signs.length > 1 ? "footnote" : undefined;
  }
}
