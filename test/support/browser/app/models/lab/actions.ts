import { text } from "drizzle-orm/sqlite-core";
import { createAction } from "#ledge/actions/server";
import { defineModel, op } from "#ledge/data";
import { LedgeError, v } from "#ledge/schema";
import { contacts } from "./tables.ts";

export const contactsModel = defineModel(contacts, {
  grants: [
    { role: "reader", can: "read" },
    { role: "author", can: "update", fields: ["bio"] },
    { role: "editor", can: "manage" },
  ],
  sort: ["-id"],
});

export const upgrade = createAction({
  name: "upgrade",
  table: contacts,
  verb: "manage",
  when: { plan: "free" },
  refusal: "This contact is on the team plan already.",
  success: "Upgraded.",
  run({ row }) {
    if (!row.subscribed) throw new LedgeError(409, "Only subscribers can be upgraded.");
    return { operations: op.update(contacts, row._key, { plan: "team" }), result: { seats: 5 } };
  },
});

export const rename = createAction({
  name: "rename",
  table: contacts,
  verb: "manage",
  confirm: "The old name is not kept.",
  input: { newName: v(text().notNull(), { minLength: 3 }) },
  success: "Renamed.",
  run: ({ row, input }) => op.update(contacts, row._key, { name: input.newName }),
});
