import { Cursor } from "../../sql/cursor.ts";
import { quoteText } from "../../sql/names.ts";
import { withoutOuterParentheses } from "../../sql/text.ts";
import { isAny, splitAtCommas, type Token } from "../../sql/tokens.ts";
import type { Catalog, DumpedColumn, DumpedType } from "./catalog.ts";
import { readType } from "./read-type.ts";
import { DECODED, fromToken, negated, type Staged, toJsonItem } from "./values.ts";

const NOW =
  /^(?:timezone'utc',)?(?:'now'|now|(?:current|utc|transaction|statement|clock)_timestamp|localtimestamp|sysdate|(?:current|utc)_date|curdate|current_time|localtime|curtime)\d?(?:attimezone'utc')?(?:([+-])(?:interval)?'?(?:(\d+) ?(second|minute|hour|day|mon(?:th)?|year)s?|(\d\d:\d\d:\d\d))'?)?$/;
const RANDOM_UUID = /^(?:\w+\.)?(?:gen_random_uuid|uuid_generate_v[14](?:mc)?|uuid(?:_?v[47])?)$/;
const EMPTY_JSON = /^jsonb?_(?:build_)?(array|object)$/;

const hex = (digits: number): string => `substr(hex(randomblob(6)), 1, ${digits})`;
const UUID_V4 = `lower(${hex(8)} || '-' || ${hex(4)} || '-4' || ${hex(3)} || '-' || substr('89ab', 1 + (random() & 3), 1) || ${hex(3)} || '-' || ${hex(12)})`;

function withoutCasts(tokens: Token[], catalog: Catalog): Token[] {
  const [cursor, kept] = [new Cursor(tokens), new Array<Token>()];
  while (!cursor.done) {
    if (cursor.accept("::")) readType(cursor, catalog);
    else kept.push(cursor.next());
  }
  return withoutOuterParentheses(kept);
}

/** An expression in lower case, with no casts, spaces or parentheses, to be told by a pattern. */
function outline(tokens: Token[], catalog: Catalog): string {
  return withoutCasts(tokens, catalog)
    .filter((token) => !isAny(token, "(", ")"))
    .map(({ kind, text, value }) => (kind === "name" ? value : text))
    .join("")
    .toLowerCase();
}

function readConstant({ type, default: tokens }: DumpedColumn, catalog: Catalog): Staged | undefined {
  if (!tokens) return undefined;
  const [first, ...rest] = withoutCasts(tokens, catalog);
  const [second] = rest;
  if (!first || (tokens.length > 1 && NOW.test(outline(tokens, catalog)) && type.family !== "text"))
    return undefined;
  if (!second) return fromToken(first, type, DECODED);
  if (isAny(first, "-") && rest.length === 1) return fromToken(negated(second), type, DECODED);
  const empty = EMPTY_JSON.exec(outline(tokens, catalog))?.[1];
  if (empty) return empty === "array" ? "[]" : "{}";
  const { element } = type;
  if (!isAny(first, "ARRAY") || !element) return undefined;
  const items = splitAtCommas(rest.slice(1, -1)).filter((item) => item.length > 0);
  if (!items.every(([item, more]) => !more && (item?.kind === "string" || item?.kind === "literal")))
    return undefined;
  return `[${items
    .flat()
    .map(({ value }) => toJsonItem(value, element))
    .join()}]`;
}

/** The value of a column's default, if that is a constant. */
export function constantDefault(column: DumpedColumn, catalog: Catalog): Staged | undefined {
  try {
    return readConstant(column, catalog);
  } catch {
    // The server would have converted it, as 1.5 for an integer. It is reported like any default that is not taken.
    return undefined;
  }
}

export function printConstant(value: Staged, isNumber: boolean): string {
  if (value instanceof Uint8Array) return `X'${Buffer.from(value).toString("hex")}'`;
  if (typeof value !== "string") return value === null ? "NULL" : String(value);
  return isNumber && Number.isFinite(Number(value)) ? String(Number(value)) : quoteText(value);
}

/** The present time in UTC, in the form in which the column's rows are stored. */
function printNow({ family, size = 0 }: DumpedType, shift: string): string | undefined {
  const now = (pattern: string): string => `strftime('${pattern}', 'now'${shift})`;
  if (family === "instant") return now("%Y-%m-%dT%H:%M:%f000Z");
  if (family === "date") return shift ? now("%Y-%m-%d") : "CURRENT_DATE";
  if (family === "time") return now("%H:%M:%S");
  if (family !== "dateTime") return undefined;
  if (size === 0) return shift ? now("%Y-%m-%d %H:%M:%S") : "CURRENT_TIMESTAMP";
  const time = now(`%Y-%m-%d %H:%M:%f${"0".repeat(Math.max(0, size - 3))}`);
  return size < 3 ? `substr(${time}, 1, ${20 + size})` : time;
}

/** A default that is the present time or a random id, as SQLite writes it. */
export function computedDefault(
  { type, default: tokens = [] }: DumpedColumn,
  catalog: Catalog,
): string | undefined {
  const expression = outline(tokens, catalog);
  if (RANDOM_UUID.test(expression) && type.family !== "blob") return UUID_V4;
  if (/^uuid_to_binuuid(?:,\w+)?$/.test(expression)) return "randomblob(16)";
  const [isNow, sign, count, unit = "", clock] = NOW.exec(expression) ?? [];
  if (!isNow) return undefined;
  const amount = clock ?? `${count} ${unit === "mon" ? "month" : unit}s`;
  return printNow(type, sign ? `, '${sign}${amount}'` : "");
}
