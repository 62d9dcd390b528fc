import { sql } from "drizzle-orm";
import { sqliteTable, text } from "drizzle-orm/sqlite-core";
import { affinityOf } from "../../app/ledge/core/schema/affinity.ts";
import type { Affinity } from "../../app/ledge/core/schema/types.ts";
import { type ColumnOptions, introspectTable } from "../../app/ledge/entries/schema.ts";
import { wordsOf } from "../../app/ledge/core/schema/names.ts";
import { validateValues } from "../../app/ledge/core/schema/convert-values.ts";
import { type Column, isOpenType } from "../sql/schema.ts";
import type { Choice, Evidence } from "./choice.ts";
import { chooseBoolean } from "./choose-boolean.ts";
import { findDateFormat } from "./date-format.ts";
import type { Profile } from "./profile.ts";

const SAMPLE_SIZE = 1000;
// From 1973 to 2096, where seconds and milliseconds cannot be mistaken for each other.
const UNIX_SECONDS = { min: 1e8, max: 4e9 };

export type { Choice };

/** Picks the Drizzle column from the declared type and, where that leaves room, from the rows. */
export function chooseColumn(evidence: Evidence): Choice {
  const { column, profile } = evidence;
  const builder = isOpenType(column.type) ? builderByContent(column.type, profile) : affinityOf(column.type);
  const choice =
    chooseBoolean(evidence) ??
    {
      text: chooseText,
      integer: chooseInteger,
      real: chooseReal,
      numeric: chooseNumeric,
      blob: chooseBlob,
    }[builder](evidence);
  const sorts = [
    profile.integers + profile.reals > 0 && "numbers",
    profile.texts > 0 && "text",
    profile.blobs > 0 && "blobs",
  ].filter(Boolean);
  return sorts.length > 1
    ? { ...choice, note: `mixes ${sorts.join(" and ")}; each value is kept as it is` }
    : choice;
}

function builderByContent(type: string, { integers, reals, texts, blobs }: Profile): Affinity {
  if (texts > 0) return "text";
  if (blobs > 0) return "blob";
  if (reals > 0) return "numeric";
  if (integers > 0) return /money|number/i.test(type) ? "numeric" : "integer";
  if (/bool|^bit$/i.test(type)) return "integer";
  return /money|number/i.test(type) ? "numeric" : "text";
}

function chooseReal(): Choice {
  return { builder: "real" };
}

function chooseBlob({ profile }: Evidence): Choice {
  return {
    builder: "blob",
    options: profile.texts > 0 && profile.blobs === 0 ? { kind: "text" } : undefined,
  };
}

function isBig({ min, max }: Profile): boolean {
  return Math.max(-min, max) > Number.MAX_SAFE_INTEGER;
}

function chooseNumeric({ column, profile }: Evidence): Choice {
  if (isBig(profile) && profile.reals === 0) return { builder: "numeric", options: { kind: "bigint" } };
  const scale = /,\s*(\d+)\s*\)/.exec(column.type)?.[1];
  return {
    builder: "numeric",
    config: { mode: "number" },
    options: scale ? { scale: Number(scale) } : undefined,
  };
}

function saysTime({ name, type }: Column): boolean {
  return (
    /date|time/i.test(type) ||
    /(^| )(at|on|date|time|timestamp|created|updated|modified)$/.test(wordsOf(name).join(" "))
  );
}

export function fitsUnixTime({ min, max }: Profile, perSecond: number): boolean {
  return min >= UNIX_SECONDS.min * perSecond && max <= UNIX_SECONDS.max * perSecond;
}

function chooseInteger({ column, profile, isKey }: Evidence): Choice {
  const builder = "integer";
  if (isBig(profile)) return { builder, options: { kind: "bigint" } };
  if (isKey || profile.reals + profile.texts + profile.blobs > 0 || !saysTime(column)) return { builder };
  if (fitsUnixTime(profile, 1))
    return { builder, config: { mode: "timestamp" }, note: "read as Unix time in seconds" };
  if (fitsUnixTime(profile, 1000))
    return { builder, config: { mode: "timestamp_ms" }, note: "read as Unix time in milliseconds" };
  return { builder };
}

function chooseText(evidence: Evidence): Choice {
  const { column, profile, allowed, isKey } = evidence;
  const builder = "text";
  if (allowed?.every((value) => typeof value === "string")) return { builder, config: { enum: allowed } };
  const isJson = profile.json === profile.texts && (profile.texts > 0 || /json/i.test(column.type));
  if ((isJson || evidence.isCheckedJson) && !isKey && profile.integers + profile.reals === 0)
    return { builder, config: { mode: "json" } };
  const asDate = chooseDate(evidence);
  if (asDate) return asDate;

  const options = correctGuess(evidence);
  const length = Number(/(?:char|text)[^(]*\(\s*(\d+)\s*\)/i.exec(column.type)?.[1] ?? 0);
  if (length === 0) return { builder, options };
  if (profile.longestText <= length) return { builder, config: { length }, options };
  return { builder, options, note: `has values longer than its ${column.type}, so it gets no limit` };
}

function chooseDate({ column, profile }: Evidence): Choice | undefined {
  const builder = "text";
  const found = findDateFormat(profile.readTexts());
  if (!found) {
    if (!/date|timestamp/i.test(column.type)) return undefined;
    if (profile.texts === 0)
      return { builder, options: { kind: /time/i.test(column.type) ? "dateTime" : "date" } };
    return { builder, options: { kind: "text" }, note: "is in no fixed-width date format, so it stays text" };
  }
  if ("ambiguous" in found) {
    const note = `stays text, as its rows do not settle whether day or month comes first (${found.ambiguous}). Give it a kind and a format in its model`;
    return { builder, options: { kind: "text" }, note };
  }
  const { format, others } = found;
  const isDefault = format === "YYYY-MM-DD" || format === "YYYY-MM-DD HH:mm:ss";
  return {
    builder,
    options: { kind: format.includes("HH") ? "dateTime" : "date", format: isDefault ? undefined : format },
    note:
      others > 0 ? `read as ${format}; values in other forms (${others}) are kept as they are` : undefined,
  };
}

/** The kit guesses a kind from a text column's name and default. Where the rows disagree, they win. */
function correctGuess({ column, property, profile, isKey }: Evidence): ColumnOptions | undefined {
  const draft = column.default === undefined ? text() : text().default(sql.raw(column.default));
  const [field] = introspectTable(sqliteTable("draft", { [property]: draft })).fields;
  if (!field || field.kind === "longText") return undefined;
  if (profile.multiline > 0 && !isKey) return { kind: "longText" };
  if (field.kind === "text") return undefined;
  const fields = [{ ...field, generated: false }];
  const fits = Iterator.from(profile.readTexts())
    .take(SAMPLE_SIZE)
    .every((value) => Object.hasOwn(validateValues(fields, { [property]: value }, "edit").values, property));
  return fits ? undefined : { kind: "text" };
}
