export interface Token {
  /** A `word` is a keyword or a bare name; a `name` is quoted. */
  kind: "word" | "name" | "string" | "literal" | "symbol";
  text: string;
  /** The text without its quotes. */
  value: string;
  start: number;
  /** The white space and comments before the token. */
  gap: string;
}

const GAP = /(?:[ \t\r\n\f\uFEFF]+|--[^\n]*|\/\*[^]*?(?:\*\/|$))*/y;
const PATTERNS: [Token["kind"], RegExp][] = [
  ["string", /'[^']*(?:''[^']*)*'/y],
  ["name", /"[^"]*(?:""[^"]*)*"|`[^`]*(?:``[^`]*)*`|\[[^\]]*\]/y],
  ["literal", /x'[\da-f]*'|0x[\da-f_]+|(?:\d[\d_]*\.?[\d_]*|\.\d[\d_]*)(?:e[+-]?\d+)?/iy],
  ["word", /[A-Za-z_\u0080-\uFFFF][\w$\u0080-\uFFFF]*/y],
  ["symbol", /->>|->|<<|>>|<=|>=|<>|==|!=|\|\||[^]/y],
];

function matchAt(pattern: RegExp, sql: string, position: number): string {
  pattern.lastIndex = position;
  return pattern.exec(sql)?.[0] ?? "";
}

function unquote(text: string): string {
  const mark = text.charAt(0);
  return mark === "[" ? text.slice(1, -1) : text.slice(1, -1).replaceAll(mark + mark, mark);
}

/** Reads SQL as SQLite's own tokenizer does. */
export function* scan(sql: string): Generator<Token> {
  for (let position = 0; ;) {
    const gap = matchAt(GAP, sql, position);
    const start = position + gap.length;
    if (start >= sql.length) return;
    for (const [kind, pattern] of PATTERNS) {
      const text = matchAt(pattern, sql, start);
      if (text === "") continue;
      yield { kind, text, value: kind === "name" || kind === "string" ? unquote(text) : text, start, gap };
      position = start + text.length;
      break;
    }
  }
}

export function tokenize(sql: string): Token[] {
  return [...scan(sql)];
}

/** Whether a token is one of the given symbols or upper-case keywords. */
export function isAny(token: Token | undefined, ...texts: string[]): boolean {
  return (token?.kind === "word" || token?.kind === "symbol") && texts.includes(token.text.toUpperCase());
}

export function isName(token: Token | undefined): boolean {
  return token?.kind === "word" || token?.kind === "name";
}

/** The index of the parenthesis that closes the one at `open`. */
export function closingIndex(tokens: Token[], open: number): number {
  let depth = 0;
  for (let index = open; index < tokens.length; index++) {
    if (isAny(tokens[index], "(")) depth++;
    if (isAny(tokens[index], ")") && --depth === 0) return index;
  }
  return tokens.length;
}

/** Splits at the commas that no parentheses enclose. */
export function splitAtCommas(tokens: Token[]): Token[][] {
  const parts: Token[][] = [];
  let start = 0;
  for (let index = 0; index < tokens.length; index++) {
    if (isAny(tokens[index], "(")) index = closingIndex(tokens, index);
    else if (isAny(tokens[index], ",")) {
      parts.push(tokens.slice(start, index));
      start = index + 1;
    }
  }
  return [...parts, tokens.slice(start)];
}
