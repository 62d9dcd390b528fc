import { savePreference } from "../../../core/auth/preferences.ts";
import type { Ledge } from "../../../core/http/context.ts";
import { LedgeError } from "../../../core/schema/errors.ts";
import { IMPORT_PREFERENCE } from "../../../core/schema/names.ts";
import type { TableInfo } from "../../../core/schema/types.ts";
import { isRecord } from "../../../core/schema/values.ts";
import type { Column } from "../types.ts";
import { importableFields } from "./mapping.ts";

// Where a user sent each column is kept as a preference, in which a migration renames the fields.

/** Leaves room for the key within a preference's 4,000 characters. */
const MAX_CHARACTERS = 3600;

/** Headers with their fields, the latest first. */
async function readRemembered({ db, user }: Ledge, table: string): Promise<[string, string][]> {
  const [row] = await db.context.connection.run<{ value: string }>(
    "select value from ledge_preferences where user_id = ? and key = ?",
    user?.id ?? "",
    IMPORT_PREFERENCE + table,
  );
  // Users can write their own preferences, so it may hold anything.
  const value: unknown = JSON.parse(row?.value ?? "null");
  const map = isRecord(value) && isRecord(value.map) ? value.map : {};
  return Object.entries(map).flatMap(([header, field]) =>
    typeof field === "string" ? [[header, field]] : [],
  );
}

export async function rememberColumns(
  ledge: Ledge,
  table: string,
  map: Record<string, string>,
): Promise<void> {
  if (Object.keys(map).length === 0) return;
  const earlier = (await readRemembered(ledge, table)).filter(([header]) => !Object.hasOwn(map, header));
  let size = 0;
  const kept = [...Object.entries(map), ...earlier].filter(
    (pair) => (size += JSON.stringify(pair).length) <= MAX_CHARACTERS,
  );
  try {
    await savePreference(ledge, IMPORT_PREFERENCE + table, { map: Object.fromEntries(kept) });
  } catch (error) {
    // Someone who has no room for another preference can still import.
    if (!(error instanceof LedgeError)) throw error;
  }
}

/** Adds what is remembered of each column. A field that is gone, or that another column has by its name, is passed over. */
export async function withRemembered(ledge: Ledge, table: TableInfo, columns: Column[]): Promise<Column[]> {
  const pairs = (await readRemembered(ledge, table.name)).filter(([header]) =>
    columns.some((one) => one.header === header),
  );
  const known = new Set(pairs.map(([header]) => header));
  const taken = new Set(columns.flatMap(({ header, field }) => (field && !known.has(header) ? [field] : [])));
  const remembered = new Map<string, string>();
  for (const [header, field] of pairs) {
    const isFree = !taken.has(field) && importableFields(table).some(({ name }) => name === field);
    if (field === "" || isFree) remembered.set(header, field);
    taken.add(field);
  }
  return columns.map(({ suggested, ...column }) => ({
    ...column,
    remembered: remembered.get(column.header),
    suggested: remembered.has(column.header) || taken.has(suggested ?? "") ? undefined : suggested,
  }));
}
