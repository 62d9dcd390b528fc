import { integer, sqliteTable, text } from "drizzle-orm/sqlite-core";
import { expect, test } from "vitest";
import { createAction } from "#ledge/actions/server";
import { users } from "#ledge/auth";
import { defineModel, me } from "#ledge/data";
import { files } from "#ledge/files";
import { definePanel } from "#ledge/forms";
import { defineWidget } from "#ledge/workspace";
import { createApp } from "../../../app/ledge/worker/app.ts";

const notes = sqliteTable("notes", {
  id: integer().primaryKey(),
  text: text(),
  parentId: integer().references(() => notes.id),
});
const grant = (options, table = notes) =>
  defineModel(table, { grants: [{ role: "reader", can: "read", ...options }] });
const action = (options) =>
  createAction({ name: "act", table: notes, verb: "update", run: () => [], ...options });

const widget = (options) => defineWidget({ type: "count", title: "Notes", table: notes, ...options });

test.each([
  [defineModel(notes, { lable: "x" }), 'defineModel(notes): "lable" is not an option'],
  [defineModel(notes, { listColumns: ["txet"] }), 'defineModel(notes).listColumns: "txet" is not a field'],
  [defineModel(notes, { sort: ["-txet"] }), 'defineModel(notes).sort: "txet"'],
  [defineModel(notes, { stamp: { text: "me" } }), "stamp.text: use me.id"],
  [grant({ wher: { text: me.id } }), 'grants[0]: "wher" is not an option'],
  [grant({ where: undefined }), "grants[0].where: expected an object"],
  [grant({ where: { text: undefined } }), "grants[0].where.text: eq needs a value"],
  [grant({ where: { $or: [{ txet: 1 }] } }), "grants[0].where.$or[0].txet"],
  [grant({ where: { id: { contains: "1" } } }), '"contains" does not apply'],
  [grant({ where: { text: { readable: true } } }), "needs a reference"],
  [grant({ where: { parentId: { readable: true } } }), "notes → notes"],
  [
    grant(
      { where: { fileId: { readable: true } } },
      sqliteTable("scans", { id: integer().primaryKey(), fileId: text().references(() => files.id) }),
    ),
    "ledge_files → scans",
  ],
  [grant({ role: "boss" }), "grants[0].role"],
  [grant({ except: ["txet"] }), "grants[0].except"],
  [grant({ can: "update" }, users), 'only admins may write "email"'],
  [grant({ can: "delete" }, sqliteTable("heap", { text: text() })), "read-only"],
  [sqliteTable("notes", { id: integer() }), 'Two Drizzle tables are named "notes"'],
  [action({ verb: "pubilsh" }), 'no grant on "notes" gives "pubilsh"'],
  [action({ when: { txet: 1 } }), "createAction(act).when.txet"],
  [action({ input: { key: text() } }), "input.key"],
  [action({ name: "inviteUser" }), 'Two actions are named "inviteUser"'],
  [
    defineModel(notes, { searchIndex: true, searchFields: ["txet"] }),
    'defineModel(notes).searchFields: "txet"',
  ],
  [widget({ type: "pie" }), "defineWidget(Notes).type"],
  [widget({ type: "chart", by: "txet" }), 'defineWidget(Notes).by: "txet"'],
  [widget({ query: { filter: { txet: 1 } } }), "defineWidget(Notes).query.filter.txet"],
  [definePanel("ntoes", {}), 'definePanel(ntoes): there is no model "ntoes"'],
  [definePanel("notes", { icno: "x" }), 'definePanel(notes): "icno" is not an option'],
  [definePanel("notes", { cells: { txet: () => null } }), 'definePanel(notes).cells: "txet"'],
  [definePanel("notes", { form: { layout: [["text", "txet"]] } }), 'definePanel(notes).form.layout: "txet"'],
])("a wrong option stops the app, by name (%#)", (exported, message) => {
  expect(() => createApp({ name: "Test", models: { one: { notes, exported } } })).toThrow(message);
});

test("a search index whose fields come from another definition is refused", () => {
  const [index, fields] = [
    defineModel(notes, { searchIndex: true }),
    defineModel(notes, { searchFields: ["text"] }),
  ];
  for (const one of [
    { a: index, b: fields },
    { a: fields, b: index },
  ])
    expect(() => createApp({ name: "Test", models: { one } })).toThrow("in the same definition");
});
