import { cutShort } from "./completeness.ts";
import { hasEscapesIn, quoteEnd, type Syntax } from "./lexer.ts";
import { requireStatementFits } from "./lines.ts";

export interface Piece {
  /** A `command` is for psql or the mysql client. A `row` belongs to the COPY before it. */
  kind: "statement" | "comment" | "command" | "row";
  text: string;
  line: number;
}

const POSTGRES_MARKS = /['";()]|--|\/\*|(?<![\w$\x80-\xFF])\$(?:[A-Za-z_\x80-\xFF][\w\x80-\xFF]*)?\$/g;
const COMMAND = /^\s*(?:\\|(?:delimiter|source|system)\s)/i;
const COPY_ROWS = /^COPY\s[^]*\sFROM\s+stdin\b/i;
// Such a body has semicolons of its own, and no quotes around it.
const ATOMIC_BODY = /^CREATE\s+(?:OR\s+REPLACE\s+)?(?:FUNCTION|PROCEDURE)\s[^]*\n\s*BEGIN\s+ATOMIC\s/i;
const ATOMIC_END = /(?:;|ATOMIC)\s*END\s*$/i;

function mysqlMarks(delimiter: string): RegExp {
  const escaped = delimiter.replace(/[^\w]/g, "\\$&");
  return new RegExp(String.raw`${escaped}|['"\x60#]|--(?=\s|$)|/\*(?!M?!(?!9{6}))`, "g");
}

/** Cuts a dump into pieces where its server's own client would. It holds one statement at a time. */
export class Splitter {
  readonly #syntax: Syntax;
  #delimiter = ";";
  #marks: RegExp;
  /** What ends the string, name or comment that the last line left open. */
  #open?: { end: string; hasEscapes: boolean };
  #statement = "";
  #firstLine = 0;
  #depth = 0;
  #isCopying = false;

  constructor(syntax: Syntax) {
    this.#syntax = syntax;
    this.#marks = syntax.dialect === "MySQL" ? mysqlMarks(";") : new RegExp(POSTGRES_MARKS);
  }

  *split(lines: Iterable<string>): Generator<Piece> {
    let line = 0;
    // A row waits for the next line, so that half a row at the end is reported as a cut.
    let row: Piece | undefined;
    for (const text of lines) {
      line++;
      if (this.#isCopying) {
        if (row) yield row;
        this.#isCopying = text !== "\\.";
        row = this.#isCopying ? { kind: "row", text, line } : undefined;
      } else if (!this.#statement && !this.#open && COMMAND.test(text)) {
        const delimiter = /^\s*delimiter\s+(\S+)/i.exec(text)?.[1];
        if (delimiter) [this.#delimiter, this.#marks] = [delimiter, mysqlMarks(delimiter)];
        else yield { kind: "command", text: text.trim(), line };
      } else yield* this.#splitLine(text, line);
    }
    if (this.#isCopying) throw cutShort(`it ends among the rows of the COPY at line ${this.#firstLine}`);
    if (this.#statement) throw cutShort(`it ends inside the statement at line ${this.#firstLine}`);
    if (this.#open) throw cutShort("it ends inside a comment");
  }

  *#splitLine(text: string, line: number): Generator<Piece> {
    let [taken, position] = [0, 0];
    const take = (end: number): void => {
      if (this.#statement) this.#statement += text.slice(taken, end);
      else [this.#statement, this.#firstLine] = [text.slice(taken, end).trimStart(), line];
    };
    for (;;) {
      if (this.#open) {
        const isComment = this.#open.end === "*/";
        position = this.#close(text, position, this.#open);
        if (isComment) taken = position;
      }
      this.#marks.lastIndex = position;
      const match = this.#marks.exec(text);
      if (!match) break;
      const [mark] = match;
      position = match.index + mark.length;
      if (mark === this.#delimiter) {
        if (this.#depth > 0) continue;
        take(match.index);
        taken = position;
        yield* this.#endStatement();
      } else if (mark === "(" || mark === ")") this.#depth += mark === "(" ? 1 : -1;
      else if (mark === "--" || mark === "#") {
        take(match.index);
        if (!this.#statement) yield { kind: "comment", text: text.slice(match.index), line };
        taken = text.length;
        break;
      } else if (mark === "/*") {
        take(match.index);
        if (this.#statement) this.#statement += " ";
        this.#open = { end: "*/", hasEscapes: false };
      } else {
        const prefix = /\w*$/.exec(text.slice(Math.max(0, match.index - 2), match.index))?.[0] ?? "";
        this.#open = { end: mark, hasEscapes: hasEscapesIn(mark, prefix, this.#syntax) };
      }
    }
    if (taken < text.length) take(text.length);
    if (this.#statement) this.#statement += "\n";
    requireStatementFits(this.#statement.length, this.#firstLine);
  }

  /** The position after what is open, or the line's end if it stays open. */
  #close(text: string, from: number, { end, hasEscapes }: { end: string; hasEscapes: boolean }): number {
    const at = end.length === 1 ? quoteEnd(text, from, end, hasEscapes) : text.indexOf(end, from);
    if (at < 0) return text.length;
    this.#open = undefined;
    return end.length === 1 ? at : at + end.length;
  }

  *#endStatement(): Generator<Piece> {
    const text = this.#statement;
    const isPostgres = this.#syntax.dialect === "PostgreSQL";
    if (isPostgres && ATOMIC_BODY.test(text) && !/\sAS\s+\$/.test(text) && !ATOMIC_END.test(text)) {
      this.#statement += ";";
      return;
    }
    this.#statement = "";
    this.#depth = 0;
    this.#isCopying = isPostgres && COPY_ROWS.test(text);
    if (text) yield { kind: "statement", text, line: this.#firstLine };
  }
}
