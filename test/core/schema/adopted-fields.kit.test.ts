import { integer, sqliteTable, text, unique } from "drizzle-orm/sqlite-core";
import { beforeAll, expect, test } from "vitest";
import { defineModel } from "#ledge/data";
import { formatValue, introspectTable, randomId, v } from "#ledge/schema";
import { readText } from "../../../app/ledge/core/schema/form-values.ts";
import { pictureUrl } from "../../../app/ledge/core/schema/picture-url.ts";
import { addUser, signedIn, sql } from "../../support/client.ts";
import { createTables, workerOf } from "../../support/kit.ts";

const members = sqliteTable("members", {
  id: integer().primaryKey(),
  name: v(text().notNull(), { secret: true }),
  lit: v(text(), { kind: "boolean", format: "t/f" }),
  seen: v(text(), { kind: "dateTime", format: "YYYY-MM-DD HH:mm:ss.SSSSSS" }),
});
const cards = sqliteTable(
  "cards",
  {
    memberId: v(integer(), { key: true, references: () => members.id }),
    slot: v(integer().notNull(), { key: true }),
  },
  (t) => [unique().on(t.memberId, t.slot)],
);
const seenByHook = [];
const models = {
  members,
  cards,
  rules: defineModel(members, {
    grants: [{ role: "reader", can: "read", fields: ["name"] }],
    validate: ({ row }) => void seenByHook.push(row.name),
  }),
};
const worker = workerOf(models);
const commitOf = (response) => response.headers.get("ledge-commit");
let admin, reader;

beforeAll(async () => {
  await createTables(models);
  admin = await signedIn(worker, await addUser("admin", "admin"));
  reader = await signedIn(worker, await addUser("reader", "reader"));
  await sql("insert into members (id, name, lit) values (1, 'HASH-1', 't'), (2, 'HASH-2', 'f')");
  await sql("insert into cards values (1, 1), (99, 1)");
});

test("nobody reads a secret by any door, while it can be written, undone and seen by hooks", async () => {
  const saved = await admin.patch("members/1", { name: "HASH-3" });
  const created = await admin.post("members", { name: "HASH-4" });
  const deleted = await admin.delete(`members/${created.data.id}`);
  const paths = [
    "members",
    "members/1",
    "cards",
    "_history/members/1",
    "_trash/members",
    "ledge_commits",
    "_search?search=member",
  ];
  const answers = await Promise.all([...paths, "_export/members?format=json"].map((path) => admin.get(path)));
  expect(answers.map(({ status }) => status)).toEqual(answers.map(() => 200));
  expect(
    JSON.stringify([saved, created, ...answers, await reader.get("members")].map(({ json }) => json)),
  ).not.toContain("HASH");
  for (const query of [
    "members?filter[name][starts_with]=H",
    "members?sort=name",
    "cards?fields=memberId.name",
  ])
    expect((await admin.get(query)).status).toBe(400);
  expect([(await admin.get("members?search=hash")).data, (await admin.get("members?q=hash")).data]).toEqual([
    [],
    [],
  ]);
  expect((await reader.patch("members/1", { name: "x" })).status).toBe(403);
  for (const change of [deleted, saved]) await admin.post(`_undo/${commitOf(change)}`);
  expect((await sql("select name from members order by id")).map(({ name }) => name)).toEqual([
    "HASH-1",
    "HASH-2",
    "HASH-4",
  ]);
  expect(seenByHook.slice(0, 2)).toEqual(["HASH-3", "HASH-4"]);
});

test("a secret's empty input keeps it, and is refused in a new row", () => {
  const [, field] = introspectTable(members).fields;
  expect(readText(field, "", { mode: "edit", shown: {}, zone: "UTC" })).toBeUndefined();
  expect(() => readText(field, "", { mode: "create", shown: {}, zone: "UTC" })).toThrow("required");
});

test("a reference without a foreign key is labelled and guarded, and a row that refers to nothing comes back", async () => {
  expect((await admin.get("cards/1~1")).data._labels).toEqual({ memberId: "Member 1" });
  expect((await admin.post("cards", { memberId: 98, slot: 1 })).status).toBe(422);
  expect((await admin.delete("members/1")).status).toBe(409);
  expect((await admin.post(`_undo/${commitOf(await admin.delete("cards/99~1"))}`)).status).toBe(200);
  expect((await admin.post("cards", { memberId: 2, slot: 5 })).data._key).toBe("2~5");
});

test("a boolean is stored and filtered in its own letters, and a time is shown with any fraction", async () => {
  await admin.patch("members/2", { lit: true });
  expect(await sql("select lit from members where id = 2")).toEqual([{ lit: "t" }]);
  expect((await admin.get("members?filter[lit][eq]=true")).data.map(({ lit }) => lit)).toEqual([true, true]);
  const seen = introspectTable(members).fields.at(-1);
  expect(
    ["", ".5", ".123456"].map((fraction) => formatValue(seen, `2024-07-31 09:30:00${fraction}`)),
  ).toEqual(Array(3).fill("31 Jul 2024, 09:30"));
});

test.each([
  [{ t: sqliteTable("t", { a: v(text().primaryKey(), { secret: true }) }) }, "cannot be secret"],
  [{ t: defineModel(members, { labelFields: ["name"] }) }, '"name" is secret'],
  [{ t: sqliteTable("t", { a: v(text(), { key: true }) }) }, "unique constraint or index"],
  [{ t: sqliteTable("t", { a: v(text(), { kind: "boolean", format: "t" }) }) }, "such as"],
])("a wrong option stops the app: %#", (wrong, message) => {
  expect(() => workerOf(wrong)).toThrow(message);
});

test("two tables of one name are refused with both files", () => {
  const files = {
    "../app/models/a.ts": { members },
    "../app/models/b.ts": { t: sqliteTable("Members", { a: text() }) },
  };
  expect(() => workerOf({}, { models: files })).toThrow("in app/models/a.ts and in app/models/b.ts");
});

test("ids have their forms, and only pictures are shown as pictures", () => {
  expect(["cuid", "ulid", "hex", "nanoid"].map(randomId)).toEqual(
    [/^c[0-9a-z]{24}$/, /^0[0-9A-HJKMNP-TV-Z]{25}$/, /^[0-9a-f]{32}$/, /^[\w-]{21}$/].map((form) =>
      expect.stringMatching(form),
    ),
  );
  const [bitmap, fromAccess] = ["BM1234\0\0\0\0", "\x15\x1c".padEnd(78, "0")];
  const blobs = ["GIF89a", "RIFF1234WEBP", "RIFF1234WAVE", "<svg/>", "BMW 320i", fromAccess + bitmap];
  expect(blobs.map((bytes) => pictureUrl(btoa(bytes))?.split(",")[1])).toEqual([
    btoa(blobs[0]),
    btoa(blobs[1]),
    undefined,
    undefined,
    undefined,
    btoa(bitmap),
  ]);
});
