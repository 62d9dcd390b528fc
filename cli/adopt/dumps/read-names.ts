import type { Cursor } from "../../sql/cursor.ts";
import { isAny, splitAtCommas, type Token } from "../../sql/tokens.ts";
import type { Catalog, ObjectName } from "./catalog.ts";
import { lex } from "./lexer.ts";

/** The parts of a name such as `public."Order"`. */
export function readNameParts(cursor: Cursor): string[] {
  const parts = [cursor.next().value];
  while (cursor.accept(".")) parts.push(cursor.next().value);
  return parts;
}

/** The name in a CREATE, ALTER or DROP statement, past the words that may come before it. */
export function readName(cursor: Cursor, catalog: Catalog): ObjectName {
  if (!cursor.accept("IF", "NOT", "EXISTS")) cursor.accept("IF", "EXISTS");
  cursor.accept("ONLY");
  return catalog.nameOf(readNameParts(cursor));
}

export function namesIn(list: Token[]): string[] {
  return splitAtCommas(list).flatMap(([first]) => first?.value ?? []);
}

/** The key of the sequence that the first argument of `nextval` or `setval` names. */
export function sequenceIn(argument: Token[], catalog: Catalog): string {
  const quoted = argument.find(({ kind }) => kind === "string");
  const tokens = quoted ? [...lex(quoted.value, { dialect: catalog.dialect, hasEscapes: false })] : argument;
  return catalog.nameOf(tokens.filter((token) => !isAny(token, ".")).map(({ value }) => value)).key;
}

/** Takes tokens up to one of `stops`, with all that parentheses enclose. */
export function readUntil(cursor: Cursor, ...stops: string[]): Token[] {
  const tokens: Token[] = [];
  for (let depth = 0; !cursor.done && (depth > 0 || !cursor.sees(...stops));) {
    depth += Number(cursor.sees("(")) - Number(cursor.sees(")"));
    tokens.push(cursor.next());
  }
  return tokens;
}
