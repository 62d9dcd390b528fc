import { closingIndex, isAny, type Token } from "./tokens.ts";

/** Walks through the tokens of a statement that SQLite has already accepted. */
export class Cursor {
  readonly #tokens: Token[];
  #position = 0;

  constructor(tokens: Token[]) {
    this.#tokens = tokens;
  }

  get done(): boolean {
    return this.#position >= this.#tokens.length;
  }

  /** Whether the next token is one of these. */
  sees(...texts: string[]): boolean {
    return isAny(this.#tokens[this.#position], ...texts);
  }

  peek(offset = 0): Token | undefined {
    return this.#tokens[this.#position + offset];
  }

  /** Steps over these tokens if they come next, in this order. */
  accept(...texts: string[]): boolean {
    const matches = texts.every((text, offset) => isAny(this.#tokens[this.#position + offset], text));
    if (matches) this.#position += texts.length;
    return matches;
  }

  next(): Token {
    const token = this.#tokens[this.#position++];
    if (!token) throw new Error(`SQL ends early: ${this.#tokens.map(({ text }) => text).join(" ")}`);
    return token;
  }

  /** The tokens inside the next pair of parentheses. */
  group(): Token[] {
    while (!this.sees("(")) this.next();
    const open = this.#position;
    this.#position = closingIndex(this.#tokens, open) + 1;
    return this.#tokens.slice(open + 1, this.#position - 1);
  }

  rest(): Token[] {
    const tokens = this.#tokens.slice(this.#position);
    this.#position = this.#tokens.length;
    return tokens;
  }
}
