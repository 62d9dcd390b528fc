import type { Database } from "../data/database.ts";
import { choiceOf, chosenQuery, searchQuery } from "../schema/choices.ts";
import { LedgeError } from "../schema/errors.ts";
import type { Choice, Texts } from "../schema/form-values.ts";
import type { FieldMeta } from "../schema/types.ts";

/** What each reference offers to a browser without JavaScript: its chosen row, then the rows that match its search. */
export async function loadChoices(
  db: Database,
  fields: FieldMeta[],
  {
    chosen = {},
    searchFor = () => "",
    editedKey,
  }: { chosen?: Texts; searchFor?: (field: string) => string; editedKey?: string } = {},
): Promise<Record<string, Choice[]>> {
  const entries = fields.map(async ({ name, references, kind }): Promise<[string, Choice[]][]> => {
    if (!references) return [];
    if (kind === "file" && !chosen[name]) return [];
    const value = chosen[name];
    const text = searchFor(name);
    const matching = searchQuery(references, text, editedKey);
    const queries = [
      ...(value ? [chosenQuery(references, value)] : []),
      ...(text.trim() ? [{ ...matching, search: undefined, exact: text }] : []),
      matching,
    ];
    try {
      const pages = await Promise.all(queries.map((query) => db.list(references.table, query)));
      const choices = pages.flatMap((page) => page.data).map((row) => choiceOf(references, row));
      return [[name, [...new Map(choices.map((choice) => [choice.value, choice])).values()]]];
    } catch (error) {
      // A table that the caller may not read, or a value that is no key, simply offers nothing.
      if (error instanceof LedgeError) return [];
      throw error;
    }
  });
  return Object.fromEntries((await Promise.all(entries)).flat());
}
