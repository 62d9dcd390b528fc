import { integer, sqliteTable, text } from "drizzle-orm/sqlite-core";
import { expect, test } from "vitest";
import { createAction } from "#ledge/actions/server";
import { defineRoles, users } from "#ledge/auth";
import { defineModel, me } from "#ledge/data";
import { files } from "#ledge/files";
import { defineEndpoint } from "#ledge/api/server";
import { defineLink } from "#ledge/panel";
import { defineForm } from "#ledge/stored-forms";
import { definePanel } from "#ledge/forms";
import { defineWidget } from "#ledge/workspace";
import { createApp } from "../../../app/ledge/worker/app.ts";

const notes = sqliteTable("notes", {
  id: integer().primaryKey(),
  text: text(),
  parentId: integer().references(() => notes.id),
});
const roles = defineRoles({ keeper: { per: notes } });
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
  [grant({ per: "parentId" }), "grants[0].per: this role is held everywhere"],
  [
    grant({ role: "keeper", per: "text" }),
    'grants[0].per: give the field of "notes" that references "notes"',
  ],
  [grant({ role: "keeper", per: "parentId.txet" }), "grants[0].per"],
  [grant({ role: "keeper", per: undefined }), "grants[0].per"],
  [grant({ where: { $referencedBy: { column: notes.parentId, match: {} } } }), '"match" is not an option'],
  [
    grant({ where: { $referencedBy: { column: notes.parentId } } }),
    "$referencedBy.matches: expected an object",
  ],
  [defineRoles({ editor: {} }), "defineRoles.editor: this is one of Ledge's own roles"],
  [defineRoles({ keeper: {} }), 'Two roles are named "keeper"'],
  [defineRoles({ "a,b": {} }), "defineRoles.a,b: name a role with"],
  [defineRoles({ a: { include: [] } }), 'defineRoles.a: "include" is not an option'],
  [defineRoles({ a: { per: undefined } }), "defineRoles.a.per: give a Drizzle table"],
  [defineRoles({ a: { includes: ["admin"] } }), 'defineRoles.a.includes: "admin" is not one of'],
  [defineRoles({ a: { invites: ["keper"] } }), 'defineRoles.a.invites: "keper" is not one of'],
  [defineRoles({ a: { per: users, includes: ["keeper"] } }), '"keeper" is held per "notes"'],
  [
    defineModel(notes, { listedFor: "keper" }),
    "listedFor: use one of visitor, reader, author, editor, admin, keeper.",
  ],
  [defineEndpoint({ method: "GET", path: "a", role: "keper", handle() {} }), "defineEndpoint(GET a).role"],
  [defineLink({ to: "/a", label: "A", role: "keper" }), "defineLink(/a).role"],
  [defineForm({ slug: "a", role: "keper", schema: {} }), "defineForm(a).role"],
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
  [defineModel(notes, { layout: { type: "board", by: "text" } }), 'layout: "text" is not an enum'],
  [defineModel(notes, { views: [{ name: "A", filter: { txet: 1 } }] }), 'views[0]: "txet" is not a field'],
  [widget({ type: "chart", by: "text", sum: "text" }), 'defineWidget(Notes): "text" has no sum'],
  [widget({ type: "chart", by: "text:month" }), '"text" is not a date'],
  [widget({ type: "pie" }), "defineWidget(Notes).type"],
  [widget({ type: "chart", by: "txet" }), 'defineWidget(Notes).by: "txet"'],
  [widget({ query: { filter: { txet: 1 } } }), "defineWidget(Notes).query.filter.txet"],
  [definePanel("ntoes", {}), 'definePanel(ntoes): there is no model "ntoes"'],
  [definePanel("notes", { icno: "x" }), 'definePanel(notes): "icno" is not an option'],
  [definePanel("notes", { cells: { txet: () => null } }), 'definePanel(notes).cells: "txet"'],
  [definePanel("notes", { form: { layout: [["text", "txet"]] } }), 'definePanel(notes).form.layout: "txet"'],
])("a wrong option stops the app, by name (%#)", (exported, message) => {
  expect(() => createApp({ name: "Test", models: { one: { notes, roles, exported } } })).toThrow(message);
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
