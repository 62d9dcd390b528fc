import { CommandError, messageOf } from "../../errors.ts";
import { isAny, type Token } from "../../sql/tokens.ts";
import type { Catalog } from "./catalog.ts";
import { decodeDefinition, decoderFor, decodeUtf8 } from "./charsets.ts";
import { Completeness } from "./completeness.ts";
import { lex, shorten, type Syntax } from "./lexer.ts";
import { readDefinition } from "./read-definition.ts";
import { copyRow, insertRows, type Target, Targets } from "./read-rows.ts";
import { type Piece, Splitter } from "./split.ts";
import type { Staging } from "./staging.ts";
import { readOffset } from "./times.ts";
import type { Reading } from "./values.ts";

const BEFORE_TABLE = ["INSERT", "REPLACE", "IGNORE", "DELAYED", "LOW_PRIORITY", "INTO"];

/** Reads a dump from start to end: its definitions into a catalog, and its rows into staging. */
export class DumpReader {
  readonly #catalog: Catalog;
  readonly #targets: Targets;
  readonly #syntax: Syntax;
  readonly #reading: Reading = {
    decode: decodeUtf8,
    toBytes: (bytes) => Buffer.from(bytes, "latin1"),
    offset: 0,
  };
  #copying?: Target;
  /** A dump may have one INSERT for each row, and all of a table's begin alike. */
  #lastInsert?: { head: string; target?: Target };
  /** Whether the dump has said which zone MySQL's TIMESTAMP values are in. */
  hasZone = false;

  constructor(catalog: Catalog, staging: Staging) {
    this.#catalog = catalog;
    this.#targets = new Targets(catalog, staging);
    this.#syntax = { dialect: catalog.dialect, hasEscapes: catalog.dialect === "MySQL" };
  }

  read(lines: Iterable<string>): void {
    const completeness = new Completeness();
    for (const piece of new Splitter(this.#syntax).split(lines)) {
      if (piece.kind !== "row") completeness.see(piece.text);
      try {
        this.#readPiece(piece);
      } catch (error) {
        throw new CommandError(`line ${piece.line} cannot be read: ${shortened(error)}`);
      }
    }
    completeness.require();
    const { tables, notTaken, dialect } = this.#catalog;
    const { undefinedTables } = this.#targets;
    if (tables.size === 0 && undefinedTables.size > 0) {
      const option = dialect === "MySQL" ? "--no-create-info" : "--data-only";
      throw new CommandError(
        `it is a ${dialect} dump with rows but no schema. Dump it again without \`${option}\``,
      );
    }
    for (const name of undefinedTables)
      notTaken.add(`the rows of ${name}: the dump does not define its columns`);
  }

  #readPiece({ kind, text, line }: Piece): void {
    if (kind === "row") {
      if (this.#copying) copyRow(text, this.#copying, this.#reading);
    } else if (kind === "command") this.#readCommand(text, line);
    else if (kind === "statement" && /^(?:INSERT|REPLACE)\s/i.test(text)) this.#readInsert(text);
    else if (kind === "statement") this.#readStatement(text, line);
  }

  #tokensOf(bytes: string): Token[] {
    return [...lex(decodeDefinition(bytes, this.#reading.decode), this.#syntax)];
  }

  #readCommand(text: string, line: number): void {
    const database = /^\\c(?:onnect)?\s+(.*)/.exec(text)?.[1];
    if (database !== undefined) this.#catalog.database = database;
    else if (!/^\\(?:(?:un)?restrict|encoding|-)/.test(text))
      this.#catalog.notTaken.add(`line ${line}, ${shorten(text)}: a dump's commands are never run`);
  }

  #readStatement(text: string, line: number): void {
    this.#lastInsert = undefined;
    const tokens = this.#tokensOf(text);
    const from = tokens.findIndex((token) => isAny(token, "FROM"));
    if (isAny(tokens[0], "SET")) this.#readSetting(tokens);
    else if (isAny(tokens[0], "COPY") && isAny(tokens[from + 1], "STDIN")) {
      if (tokens.length > from + 2) throw new Error("COPY is read only in its text format, with no options");
      this.#copying = this.#targets.find(tokens.slice(1, from), true);
    } else {
      this.#copying = undefined;
      readDefinition(tokens, line, this.#catalog);
    }
  }

  #readSetting(tokens: Token[]): void {
    const [name, given] = tokens.filter(
      (token) => !isAny(token, "SET", "SESSION", "=", "TO", ",") && token.value !== "$user",
    );
    const [setting, value = ""] = [name?.value.toLowerCase(), given?.value];
    // A value that starts with @ restores what the session had before.
    if (value === "@") return;
    if (setting === "client_encoding" || setting === "names")
      this.#reading.decode = decoderFor(value, this.#catalog.dialect);
    if (setting === "standard_conforming_strings") this.#syntax.hasEscapes = value === "off";
    if (setting === "search_path") this.#catalog.schema = value || "public";
    if (setting === "time_zone" && /^(?:[+-]\d\d?:\d\d|UTC)$/i.test(value))
      [this.#reading.offset, this.hasZone] = [readOffset(value.replace(/(?<=^[+-])\d:/, "0$&")), true];
  }

  #readInsert(text: string): void {
    const tokens = lex(text, this.#syntax);
    let [start, token] = [0, tokens.next().value];
    for (; token && !isAny(token, "VALUES"); token = tokens.next().value)
      if (start === 0 && !isAny(token, ...BEFORE_TABLE)) start = token.start;
    if (!token) throw new Error("an INSERT is read only with VALUES");
    const head = text.slice(start, token.start);
    if (this.#lastInsert?.head !== head)
      this.#lastInsert = { head, target: this.#targets.find(this.#tokensOf(head), false) };
    if (this.#lastInsert.target) insertRows(tokens, this.#lastInsert.target, this.#reading, this.#catalog);
  }
}

/** A message that quotes a whole statement could be megabytes long. */
function shortened(error: unknown): string {
  return messageOf(error).slice(0, 300);
}
