import { findNamed } from "../sql/names.ts";
import { isAny, type Token, tokenize } from "../sql/tokens.ts";
import type { Draft, Field } from "./draft.ts";

// Words of an expression that a column may be named after.
const KEYWORDS =
  `AND AS BETWEEN CASE COLLATE DESC DISTINCT ELSE END ESCAPE FALSE FROM GLOB IN IS ISNULL LIKE MATCH NOT
  NOTNULL NULL OR REGEXP THEN TRUE WHEN`.split(/\s+/);

/** A value as TypeScript. An absent one stays absent. */
export function literal(value: string | boolean): string;
export function literal(value: unknown): string | undefined;
export function literal(value: unknown): string | undefined {
  return JSON.stringify(value);
}

/** An object whose values are code already. Undefined if it has none. */
export function objectCode(properties: Record<string, string | undefined>): string | undefined {
  const entries = Object.entries(properties).filter(([, code]) => code !== undefined);
  return entries.length > 0
    ? `{ ${entries.map(([name, code]) => `${name}: ${code}`).join(", ")} }`
    : undefined;
}

export function callCode(callee: string, ...args: (string | undefined)[]): string {
  return `${callee}(${args.filter((argument) => argument !== undefined).join(", ")})`;
}

/** A column of `draft`, as a property of `owner`. */
export function columnCode(owner: string, draft: Draft, column: string): string {
  return `${owner}.${findNamed(draft.columns, column)?.property}`;
}

/** SQL as a Drizzle template. Mentions of `fields` become `${t.field}`, so that they follow a rename. */
export function sqlCode(expression: string, fields: Field[] = []): string {
  const tokens = tokenize(expression);
  const parts = tokens.map((token, index) => {
    const field = mayBeColumn(tokens, index) ? findNamed(fields, token.value) : undefined;
    const code = field
      ? `\${t.${field.property}}`
      : token.text.replace(/[\\`]|\$(?=\{)/g, "\\$&").replaceAll("\r", "\\r");
    return (token.gap ? " " : "") + code;
  });
  return `sql\`${parts.join("")}\``;
}

function mayBeColumn(tokens: Token[], index: number): boolean {
  const token = tokens[index];
  if (isAny(tokens[index + 1], "(") || isAny(tokens[index - 1], "AS", "COLLATE")) return false;
  return token?.kind === "name" || (token?.kind === "word" && !isAny(token, ...KEYWORDS));
}
