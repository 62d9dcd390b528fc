import type { LiveEvent } from "../../../core/schema/live-events.ts";
import { introspectTable } from "../../../core/schema/introspect.ts";
import { matchesQuery, sortRows } from "../../../core/schema/match-rows.ts";
import { readTableQuery } from "../../../core/schema/table-query.ts";
import type { DrizzleTable } from "../../../core/schema/table-types.ts";
import type { Row, Values } from "../../../core/schema/types.ts";
import { fieldNamed } from "../../../core/schema/values.ts";
import { type InterfaceSource, sourceOf } from "./interface.ts";
import { createdRow, requireRow, updatedRow } from "./local-rows.ts";

/** One write: the row that goes, the row that comes, or both. */
export interface RowChange {
  before?: Row;
  after?: Row;
}

/** Where a local interface keeps its rows. */
export interface RowStore {
  read(table: DrizzleTable): Promise<Row[]>;
  /** Decides on a change and makes it, as one transaction. */
  write(table: DrizzleTable, decide: (rows: Row[]) => RowChange): Promise<RowChange>;
  /** Carries events to and from other tabs. */
  channel?: BroadcastChannel;
}

export interface LocalOptions {
  /** What the server would stamp, such as `{ authorId: "me" }`, for any table that has such a field. */
  stamp?: Values;
}

function eventsOf(resource: string, { before, after }: RowChange): LiveEvent[] {
  const stays = before?._key === after?._key;
  const left: LiveEvent[] =
    before && !stays ? [{ event: "DELETE", resource, key: before._key, body: null, seq: 0 }] : [];
  return after
    ? [...left, { event: stays ? "UPDATE" : "INSERT", resource, key: after._key, body: after, seq: 0 }]
    : left;
}

export function localInterface(store: RowStore, { stamp = {} }: LocalOptions): InterfaceSource {
  const listeners = new Set<(event: LiveEvent) => void>();
  const announce = (event: LiveEvent): void => listeners.forEach((listener) => listener(event));
  store.channel?.addEventListener("message", ({ data }) => announce(data));

  return sourceOf((table) => {
    const meta = introspectTable(table);
    const stamps = Object.fromEntries(
      Object.entries(stamp).filter(([name]) => fieldNamed(meta.fields, name)),
    );
    async function write(decide: (rows: Row[]) => RowChange): Promise<Row | null> {
      const change = await store.write(table, decide);
      for (const event of eventsOf(meta.name, change)) {
        announce(event);
        // oxlint-disable-next-line unicorn/require-post-message-target-origin -- a BroadcastChannel takes none
        store.channel?.postMessage(event);
      }
      return change.after ?? null;
    }
    return {
      find: async (key) => (await store.read(table)).find(({ _key }) => _key === String(key)) ?? null,
      async list(asked = {}) {
        const query = readTableQuery(meta, asked);
        const matching = (await store.read(table)).filter((row) => matchesQuery(meta, query, row));
        return sortRows(meta, query, matching).slice(query.skip, query.skip + query.limit);
      },
      create: (values) => write((rows) => ({ after: createdRow(table, { ...stamps, ...values }, rows) })),
      update: (key, values, expect = {}) =>
        write((rows) => {
          const before = requireRow(table, rows, String(key));
          return { before, after: updatedRow(table, before, values, expect, rows) };
        }),
      async remove(key) {
        await write((rows) => ({ before: requireRow(table, rows, String(key)) }));
      },
      subscribe(listener) {
        const hear = (event: LiveEvent): unknown => event.resource === meta.name && listener(event);
        listeners.add(hear);
        return () => void listeners.delete(hear);
      },
    };
  });
}
