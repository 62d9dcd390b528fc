import type { Token } from "../../sql/tokens.ts";
import type { Dialect } from "./catalog.ts";

/** How the dump is spelled at this point. Its own statements change that. */
export interface Syntax {
  dialect: Dialect;
  /** Whether a backslash escapes in an ordinary string. */
  hasEscapes: boolean;
}

// MySQL runs what a comment such as /*!50001 … */ holds, so only its marks are skipped.
const GAPS: Record<Dialect, RegExp> = {
  PostgreSQL: /(?:[ \t\r\n\f]+|--[^\n]*|\/\*[^]*?\*\/)+/y,
  MySQL: /(?:[ \t\r\n\f]+|--(?=\s)[^\n]*|#[^\n]*|\/\*M?!(?!9{6})\d*|\/\*[^]*?\*\/|\*\/)+/y,
};
const LITERAL = /0x[\da-f]*|0b[01]+|x'[\da-f]*'|b'[01]*'|(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?/iy;
const WORD = /[A-Za-z_\u0080-\uFFFF][\w$\u0080-\uFFFF]*/y;
const SYMBOL = /::|<=>|<=|>=|<>|!=|\|\||->>?|!?~~?\*?|[^]/y;
const DOLLAR_QUOTE = /\$(?:[A-Za-z_]\w*)?\$/y;
const STRING_PREFIX = /^(?:[en]|_[a-z\d]+)$/i;

const MYSQL_ESCAPES: Record<string, string> = {
  0: "\0",
  b: "\b",
  n: "\n",
  r: "\r",
  t: "\t",
  Z: "\x1A",
  "%": "\\%",
  _: "\\_",
};
const POSTGRES_ESCAPES: Record<string, string> = { b: "\b", f: "\f", n: "\n", r: "\r", t: "\t", v: "\v" };
const POSTGRES_ESCAPE = /\\(?:([0-7]{1,3})|x([\dA-Fa-f]{1,2})|([^]))/g;

/** Reads the escapes of a COPY field or an E'…' string. */
export function unescapePostgres(text: string): string {
  return text.replace(POSTGRES_ESCAPE, (_, octal?: string, hex?: string, letter: string = "") => {
    if (octal ?? hex) return String.fromCharCode(octal ? parseInt(octal, 8) : parseInt(hex ?? "", 16));
    return POSTGRES_ESCAPES[letter] ?? letter;
  });
}

function unquote(text: string, dialect: Dialect, hasEscapes: boolean): string {
  const [mark, inner] = [text.charAt(0), text.slice(1, -1)];
  if (!hasEscapes || !inner.includes("\\")) return inner.replaceAll(mark + mark, mark);
  if (dialect === "PostgreSQL")
    return unescapePostgres(inner.replace(/\\[^]|''/g, (pair) => (pair === "''" ? "'" : pair)));
  return inner.replace(mark === "'" ? /\\[^]|''/g : /\\[^]|""/g, (pair) => {
    const letter = pair.charAt(1);
    return MYSQL_ESCAPES[letter] ?? letter;
  });
}

/** The position after the quote that ends a string or a name, or -1. */
export function quoteEnd(text: string, from: number, mark: string, hasEscapes: boolean): number {
  for (let at = text.indexOf(mark, from); at >= 0; at = text.indexOf(mark, at + 1)) {
    let before = at;
    while (before > from && text[before - 1] === "\\") before--;
    if (hasEscapes && (at - before) % 2 === 1) continue;
    if (text[at + 1] !== mark) return at + 1;
    at++;
  }
  return -1;
}

export function hasEscapesIn(mark: string, prefix: string, { dialect, hasEscapes }: Syntax): boolean {
  if (dialect === "MySQL") return mark !== "`";
  return mark === "'" && (hasEscapes || /^e$/i.test(prefix));
}

function matchAt(pattern: RegExp, sql: string, position: number): string {
  pattern.lastIndex = position;
  return pattern.test(sql) ? sql.slice(position, pattern.lastIndex) : "";
}

function quotedAt(sql: string, start: number, gap: string, prefix: string, syntax: Syntax): Token {
  const open = start + prefix.length;
  const mark = sql.charAt(open);
  const hasEscapes = hasEscapesIn(mark, prefix, syntax);
  const end = quoteEnd(sql, open + 1, mark, hasEscapes);
  if (end < 0) throw new Error(`a ${mark} is never closed`);
  const value = unquote(sql.slice(open, end), syntax.dialect, hasEscapes);
  return { kind: mark === "'" ? "string" : "name", text: sql.slice(start, end), value, start, gap };
}

function tokenAt(sql: string, start: number, gap: string, syntax: Syntax): Token {
  const first = sql.charAt(start);
  const isPostgres = syntax.dialect === "PostgreSQL";
  if (first === "," || first === "(" || first === ")")
    return { kind: "symbol", text: first, value: first, start, gap };
  if (first === "'" || first === '"' || (first === "`" && !isPostgres))
    return quotedAt(sql, start, gap, "", syntax);
  const literal = matchAt(LITERAL, sql, start);
  if (literal) return { kind: "literal", text: literal, value: literal, start, gap };
  const word = matchAt(WORD, sql, start);
  if (sql[start + word.length] === "'" && STRING_PREFIX.test(word))
    return quotedAt(sql, start, gap, word, syntax);
  if (word) return { kind: "word", text: word, value: isPostgres ? word.toLowerCase() : word, start, gap };
  const tag = isPostgres ? matchAt(DOLLAR_QUOTE, sql, start) : "";
  const end = tag ? sql.indexOf(tag, start + tag.length) : -1;
  if (end >= 0) {
    const value = sql.slice(start + tag.length, end);
    return { kind: "string", text: tag + value + tag, value, start, gap };
  }
  const value = matchAt(SYMBOL, sql, start);
  // Brackets nest as parentheses do, so they pass for them. Only their value tells them apart.
  return { kind: "symbol", text: value === "[" ? "(" : value === "]" ? ")" : value, value, start, gap };
}

/** Reads one statement of PostgreSQL or MySQL. */
export function* lex(sql: string, syntax: Syntax): Generator<Token, undefined> {
  for (let position = 0; ;) {
    const gap = matchAt(GAPS[syntax.dialect], sql, position);
    if (position + gap.length >= sql.length) return;
    const token = tokenAt(sql, position + gap.length, gap, syntax);
    position = token.start + token.text.length;
    yield token;
  }
}

/** Tokens as the dump has them, on one line and cut to a length that suits the report. */
export function excerpt(tokens: Token[]): string {
  const parts = tokens.map(
    ({ kind, text, value, gap }) => (gap ? " " : "") + (kind === "symbol" ? value : text),
  );
  return shorten(parts.join(""));
}

export function shorten(text: string): string {
  const line = text
    .slice(0, 200)
    .replace(/[\s\p{Cc}]+/gu, " ")
    .trim();
  return line.length > 80 ? `${line.slice(0, 79)}…` : line;
}
