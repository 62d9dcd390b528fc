import { type IDBPDatabase, openDB } from "idb";
import { tableNameOf } from "../../../core/schema/introspect.ts";
import type { DrizzleTable } from "../../../core/schema/table-types.ts";
import type { Row } from "../../../core/schema/types.ts";
import type { InterfaceSource } from "./interface.ts";
import { localInterface, type LocalOptions, type RowStore } from "./local-interface.ts";

/** One store for all tables, so that a new table needs no new version of the database. */
interface Schema {
  rows: { key: [table: string, key: string]; value: Row };
}

function rangeOf(table: DrizzleTable): IDBKeyRange {
  // An array sorts after every text.
  return IDBKeyRange.bound([tableNameOf(table)], [tableNameOf(table), []]);
}

/** Keeps rows in the browser's IndexedDB database of this name. Its other tabs hear of each change. */
export function indexedDbInterface(name: string, options: LocalOptions = {}): InterfaceSource {
  let opened: Promise<IDBPDatabase<Schema>> | undefined;
  const open = (): Promise<IDBPDatabase<Schema>> =>
    (opened ??= openDB<Schema>(name, 1, { upgrade: (db) => db.createObjectStore("rows") }));
  const store: RowStore = {
    // A page that uses it is also rendered on the server, where nothing is ever read or written.
    channel: typeof window === "undefined" ? undefined : new BroadcastChannel(`ledge ${name}`),
    read: async (table) => (await open()).getAll("rows", rangeOf(table)),
    async write(table, decide) {
      const transaction = (await open()).transaction("rows", "readwrite");
      const { before, after } = decide(await transaction.store.getAll(rangeOf(table)));
      await Promise.all([
        before && transaction.store.delete([tableNameOf(table), before._key]),
        after && transaction.store.put(after, [tableNameOf(table), after._key]),
        transaction.done,
      ]);
      return { before, after };
    },
  };
  return localInterface(store, options);
}
