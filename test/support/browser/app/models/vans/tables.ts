import { integer, sqliteTable, text } from "drizzle-orm/sqlite-core";
import { createAction } from "#ledge/actions/server";
import { defineEffect } from "#ledge/background/server";
import { defineModel, op } from "#ledge/data";
import { defineScreenLoader } from "#ledge/panel/server";

/** Belongs to the tests of the panel's extension points. */
export const vans = sqliteTable("vans", { id: integer().primaryKey(), name: text().notNull(), town: text() });

export const vansModel = defineModel(vans, { sort: ["-id"] });

export const neighbours = defineScreenLoader({
  name: "neighbours",
  screen: "record",
  tables: ["vans"],
  load: async ({ db, key }) => db.count(vans, { filter: { town: (await db.get(vans, key)).town } }),
});

export const pager = defineEffect({
  name: "pager",
  label: "Pager message",
  undoWarning: "paged the driver",
  deliver: async () => "beeped",
});

export const recallVan = createAction({
  name: "recallVan",
  table: vans,
  verb: "update",
  run: ({ row }) => [
    op.update(vans, row._key, { town: "Depot" }),
    pager.queue({ target: "555", summary: `Come back, ${row.name}`, payload: null }),
  ],
});
