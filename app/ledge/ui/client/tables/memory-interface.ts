import { tableNameOf } from "../../../core/schema/introspect.ts";
import type { DrizzleTable } from "../../../core/schema/table-types.ts";
import type { Row, Values } from "../../../core/schema/types.ts";
import type { InterfaceSource } from "./interface.ts";
import { localInterface, type LocalOptions, type RowStore } from "./local-interface.ts";
import { createdRow } from "./local-rows.ts";

/** Keeps rows in memory, for tests and prototypes. `rows` are those to start with, by the table's SQL name. */
export function memoryInterface({
  rows: seeds = {},
  ...options
}: LocalOptions & { rows?: Record<string, Values[]> } = {}): InterfaceSource {
  const tables = new Map<string, Row[]>();
  function rowsOf(table: DrizzleTable): Row[] {
    const name = tableNameOf(table);
    const known = tables.get(name);
    if (known) return known;
    const rows: Row[] = [];
    for (const values of seeds[name] ?? []) rows.push(createdRow(table, values, rows, true));
    tables.set(name, rows);
    return rows;
  }
  // Copies go out, so that a caller's edits never reach the store.
  const store: RowStore = {
    read: async (table) => structuredClone(rowsOf(table)),
    async write(table, decide) {
      const rows = rowsOf(table);
      const { before, after } = decide(rows);
      tables.set(tableNameOf(table), [...rows.filter((row) => row !== before), ...(after ? [after] : [])]);
      return structuredClone({ before, after });
    },
  };
  return localInterface(store, options);
}
