import type { ImportOptions } from "../import/options.ts";
import type { DryRun } from "../types.ts";

/** The import's parameters, as the user has chosen them so far. */
export type Choices = Record<string, string>;

/** What was chosen for an earlier run. */
export function choicesOf({ map = {}, spellings = {}, ...options }: Partial<ImportOptions>): Choices {
  const { match, encoding, sheet, headerRow, keepRows, skipHidden, createMissing, zone } = options;
  const plain = {
    match,
    encoding,
    sheet,
    headerRow,
    keepRows,
    skipHidden: skipHidden || undefined,
    createMissing,
    zone,
  };
  return Object.fromEntries([
    ...Object.entries(plain).flatMap(([name, value]) => (value === undefined ? [] : [[name, String(value)]])),
    ...Object.entries(map).map(([header, field]) => [`map[${header}]`, field]),
    ...Object.entries(spellings).map(([field, [first]]) => [
      field ? `spelling[${field}]` : "spelling",
      first,
    ]),
  ]);
}

/** Without the choices that name columns, which another file, sheet or header may not have. */
export function withoutColumns(choices: Choices): Choices {
  return Object.fromEntries(
    Object.entries(choices).filter(([name]) => name !== "match" && !name.startsWith("map[")),
  );
}

export function withChoice(choices: Choices, more: Choices): Choices {
  if ("sheet" in more || "encoding" in more) return more;
  return { ...("headerRow" in more ? withoutColumns(choices) : choices), ...more };
}

/** What to show as chosen, for the user to confirm or change: an earlier run's choices, then remembered ones, then suggestions. */
export function proposalsFor({ columns }: DryRun, choices: Choices, kept: Choices): Choices {
  const proposed: Choices = {};
  const isTaken = (field: string): boolean =>
    Object.entries({ ...choices, ...proposed }).some(
      ([name, value]) => name.startsWith("map[") && value === field,
    );
  for (const source of ["kept", "remembered", "suggested"] as const) {
    for (const column of columns) {
      const name = `map[${column.header}]`;
      const field = source === "kept" ? kept[name] : column[source];
      if (field === undefined || name in choices || name in proposed) continue;
      if (field === "" || !isTaken(field)) proposed[name] = field;
    }
  }
  const mapped = columns.map(({ header, field }) => proposed[`map[${header}]`] ?? field);
  const { match } = kept;
  const canMatch = match === "" || match?.split(",").every((name) => mapped.includes(name));
  return match !== undefined && canMatch && !("match" in choices) ? { ...proposed, match } : proposed;
}

/** A list of names or numbers with one put in or taken out. */
export function toggled(list: string[], item: string, isIn: boolean): string {
  return [...list.filter((one) => one !== item && one !== ""), ...(isIn ? [item] : [])].join();
}
