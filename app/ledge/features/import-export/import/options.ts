import { isTimeZone } from "../../../core/schema/calendar.ts";
import { badQuery } from "../../../core/schema/query.ts";
import type { Spelling } from "../types.ts";

/** What the user has decided about a file. */
export type ImportOptions = {
  /** A field for a header, or "" to leave it out. Others go by their names. */
  map: Record<string, string>;
  /** The fields by which rows are matched, or none so that all are new. */
  match?: string[];
  /** By field. Those under "" hold for every field that they fit. */
  spellings: Record<string, Spelling[]>;
  skipErrors: boolean;
  encoding?: string;
  sheet?: string;
  zone: string;
};

const SPELLINGS: Spelling[] = ["point", "comma", "dmy", "mdy"];
const PLAIN = ["dryRun", "upload", "name", "match", "skipErrors", "encoding", "sheet", "zone", "spelling"];

export function readFlag(params: URLSearchParams, name: string): boolean {
  const value = params.get(name) ?? "false";
  if (value !== "true" && value !== "false") throw badQuery(`${name} must be true or false.`);
  return value === "true";
}

function readSpellings(values: string[]): Spelling[] {
  return values.map((value) => {
    const spelling = SPELLINGS.find((known) => known === value);
    if (!spelling) throw badQuery(`A spelling is one of: ${SPELLINGS.join(", ")}.`);
    return spelling;
  });
}

/** Strict, because a misspelt `dryRun` that was ignored would import the file. */
export function readImportOptions(params: URLSearchParams, viewerZone: string): ImportOptions {
  const names = [...new Set(params.keys())];
  const stray = names.find((name) => !PLAIN.includes(name) && !/^(map|spelling)\[.+\]$/s.test(name));
  if (stray !== undefined)
    throw badQuery(`"${stray}" is not a parameter here. Use ${PLAIN.join(", ")} or map[header].`);
  const under = (prefix: string): [string, string[]][] =>
    names
      .filter((name) => name.startsWith(prefix))
      .map((name) => [name.slice(prefix.length + 1, -1), params.getAll(name)]);
  const zone = params.get("zone") ?? viewerZone;
  if (!isTimeZone(zone)) throw badQuery(`"${zone}" is not a time zone. Give one such as Europe/Berlin.`);
  return {
    map: Object.fromEntries(under("map").map(([header, [field = ""]]) => [header, field])),
    match: params.get("match")?.split(",").filter(Boolean),
    spellings: Object.fromEntries(under("spelling").map(([field, values]) => [field, readSpellings(values)])),
    skipErrors: readFlag(params, "skipErrors"),
    encoding: params.get("encoding") || undefined,
    sheet: params.get("sheet") ?? undefined,
    zone,
  };
}
