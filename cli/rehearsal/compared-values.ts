import { fold } from "../sql/names.ts";
import { closingIndex, isAny, isName, type Token, tokenize } from "../sql/tokens.ts";

const COMPARISONS = ["=", "==", "<", "<=", ">", ">=", "IS", "LIKE", "GLOB", "BETWEEN"];

function valuesOf(token: Token | undefined, isRange: boolean): (string | number)[] {
  if (token?.kind === "string") return [token.value];
  if (isAny(token, "TRUE", "FALSE")) return [Number(isAny(token, "TRUE"))];
  const number = token?.kind === "literal" ? Number(token.text) : Number.NaN;
  if (Number.isNaN(number)) return [];
  return isRange ? [number - 1, number + 1] : [number];
}

/** The values that a script compares each column with, so that sample rows can meet its WHERE clauses. */
export function comparedValues(sql: string): Map<string, (string | number)[]> {
  const tokens = tokenize(sql);
  const found = new Map<string, (string | number)[]>();
  for (const [index, token] of tokens.entries()) {
    const operator = tokens[index + 1];
    if (!isName(token) || !isAny(operator, "IN", ...COMPARISONS)) continue;
    const end = isAny(operator, "IN") ? closingIndex(tokens, index + 2) : index + 3;
    const isRange = isAny(operator, "<", "<=", ">", ">=");
    const values = tokens.slice(index + 2, end).flatMap((operand) => valuesOf(operand, isRange));
    const name = fold(token.value);
    found.set(name, [...new Set([...(found.get(name) ?? []), ...values])]);
  }
  return found;
}
