import type { Migration } from "../planner/files.ts";
import { WRITTEN_BY } from "../planner/replay.ts";

/** Opens the migration that creates the tables of an adopted database. */
export const ADOPTION_MARK = `${WRITTEN_BY} \`npm run adopt\`.`;

export function isAdoption({ sql }: Migration): boolean {
  return sql.includes(ADOPTION_MARK);
}
