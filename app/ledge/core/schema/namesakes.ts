import { isDrizzleTable, tableNameOf } from "./introspect.ts";
import type { DrizzleTable } from "./table-types.ts";
import { isRecord } from "./values.ts";

/** If two files define different tables that SQLite would take for one, a message that names both. */
export function findNamesakes(modulesByFile: [string, object][]): string | undefined {
  const seen = new Map<string, { table: DrizzleTable; file: string }>();
  for (const [file, module] of modulesByFile) {
    for (const value of Object.values(module)) {
      const table: unknown = isRecord(value) && value.ledge === "model" ? value.table : value;
      if (!isDrizzleTable(table)) continue;
      const name = tableNameOf(table);
      const folded = name.replace(/[A-Z]/g, (letter) => letter.toLowerCase());
      const first = seen.get(folded) ?? { table, file };
      if (first.table !== table)
        return `Two Drizzle tables are named "${name}", in ${first.file} and in ${file}. Remove or rename one.`;
      seen.set(folded, first);
    }
  }
  return undefined;
}
