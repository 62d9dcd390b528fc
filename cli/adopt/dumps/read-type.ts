import type { Cursor } from "../../sql/cursor.ts";
import type { Catalog, Dialect, DumpedType, Family, NamedType } from "./catalog.ts";
import { readNameParts } from "./read-names.ts";

const SHARED: [Family, RegExp][] = [
  ["integer", /^((tiny|small|medium|big)?int|integer|int[248]|(small|big)?serial[248]?|year|oid)$/],
  ["decimal", /^(numeric|decimal|dec|fixed)$/],
  ["float", /^(real|double|float[48]?)$/],
  ["text", /^((tiny|medium|long|ci)?text|n?(var)?char|character|bpchar|name)$/],
  ["uuid", /^uuid$/],
  ["date", /^date$/],
  ["time", /^time$/],
  ["json", /^jsonb?$/],
];
const FAMILIES: Record<Dialect, [Family, RegExp][]> = {
  PostgreSQL: [
    ...SHARED,
    ["boolean", /^bool(ean)?$/],
    ["money", /^money$/],
    ["dateTime", /^timestamp$/],
    ["instant", /^timestamptz$/],
    ["bytea", /^bytea$/],
  ],
  MySQL: [
    ...SHARED,
    ["integer", /^bool(ean)?$/],
    ["bits", /^bit$/],
    ["dateTime", /^datetime$/],
    ["instant", /^timestamp$/],
    ["enum", /^enum$/],
    ["set", /^set$/],
    ["blob", /blob$|binary$|^vector$|^geom|^(multi)?(point|linestring|polygon)$/],
  ],
};
const INTERVAL_WORDS = ["YEAR", "MONTH", "DAY", "HOUR", "MINUTE", "SECOND", "TO"];

function seesBracket(cursor: Cursor): boolean {
  return cursor.sees("(") && cursor.peek()?.value === "[";
}

function readBuiltIn(cursor: Cursor, written: string, dialect: Dialect): DumpedType {
  const moreWords = written === "interval" ? INTERVAL_WORDS : ["VARYING", "PRECISION"];
  while (cursor.sees(...moreWords)) cursor.next();
  const inside = cursor.sees("(") && !seesBracket(cursor) ? cursor.group() : [];
  const name = cursor.accept("WITH", "TIME", "ZONE") ? `${written}tz` : written;
  cursor.accept("WITHOUT", "TIME", "ZONE");
  const family = FAMILIES[dialect].find(([, names]) => names.test(name))?.[0] ?? "other";
  const [size, scale] = inside.filter(({ kind }) => kind === "literal").map(({ value }) => Number(value));
  const type: DumpedType = { family, name, size, scale };
  if (family === "decimal" && size !== undefined) type.scale = inside.length === 3 ? scale : 0;
  if (family === "dateTime" || family === "instant") type.size ??= dialect === "PostgreSQL" ? 6 : 0;
  if (family === "enum" || family === "set")
    type.values = inside.filter(({ kind }) => kind !== "symbol").map(({ value }) => value);
  while (cursor.sees("UNSIGNED", "ZEROFILL", "SIGNED"))
    type.isUnsigned = cursor.next().text.toUpperCase() !== "SIGNED";
  return type;
}

/** Reads a type, with what a column of it starts from if it is a domain. */
export function readType(cursor: Cursor, catalog: Catalog): NamedType {
  const parts = readNameParts(cursor);
  const { key, name } = catalog.nameOf(parts);
  // Older dumps leave out the schema of what is on the search path.
  const declared =
    catalog.types.get(key) ??
    (parts.length === 1 ? catalog.types.get(catalog.nameOf(["public", name]).key) : undefined);
  // Newer dumps name the schema of every type but the server's own, so `public.date` and `date` differ.
  const isShadowed = parts.length === 1 && FAMILIES[catalog.dialect].some(([, names]) => names.test(name));
  const named = isShadowed ? undefined : declared;
  const type = named?.column.type ?? readBuiltIn(cursor, name.toLowerCase(), catalog.dialect);
  let isArray = cursor.accept("ARRAY");
  for (; seesBracket(cursor); isArray = true) cursor.group();
  if (isArray) return plainType({ family: "array", name: `${type.name}[]`, element: type });
  return named ?? plainType(type);
}

export function plainType(type: DumpedType): NamedType {
  return { column: { type, notNull: false }, checks: [] };
}
