import { closeSync, openSync, readSync } from "node:fs";
import { CommandError } from "../../errors.ts";

const CHUNK_BYTES = 1 << 20;
const MAX_STATEMENT_MEGABYTES = 256;
const BYTE_ORDER_MARK = /^\xEF\xBB\xBF/;

export function requireStatementFits(bytes: number, line: number): void {
  if (bytes <= MAX_STATEMENT_MEGABYTES * 2 ** 20) return;
  throw new CommandError(
    `the statement or row at line ${line} is over ${MAX_STATEMENT_MEGABYTES} MB. Dump fewer rows to a statement`,
  );
}

/** A file's lines, with one character for each byte, because mysqldump writes binary values as they are. */
export function* readLines(path: string): Generator<string> {
  const file = openSync(path, "r");
  try {
    const chunk = Buffer.alloc(CHUNK_BYTES);
    let [unfinished, count, hasWindowsEnds] = ["", 0, false];
    for (let length = readSync(file, chunk); length > 0; length = readSync(file, chunk)) {
      const lines = chunk.toString("latin1", 0, length).split("\n");
      lines[0] = unfinished + lines[0];
      unfinished = lines.pop() ?? "";
      for (let line of lines) {
        // The first line decides, since a carriage return in any other file is part of a value.
        if (count++ === 0) [line, hasWindowsEnds] = [line.replace(BYTE_ORDER_MARK, ""), line.endsWith("\r")];
        yield hasWindowsEnds && line.endsWith("\r") ? line.slice(0, -1) : line;
      }
      requireStatementFits(unfinished.length, count + 1);
    }
    if (unfinished) yield unfinished;
  } finally {
    closeSync(file);
  }
}
