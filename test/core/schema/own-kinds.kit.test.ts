import { integer, sqliteTable } from "drizzle-orm/sqlite-core";
import { beforeAll, describe, expect, test } from "vitest";
import { op } from "#ledge/data";
import { defineKind, kinds, v } from "#ledge/schema";
import * as colorKind from "../../support/browser/app/models/lab/color.panel.tsx";
import { paints, repaint } from "../../support/browser/app/models/lab/paints.ts";
import { addUser, signedIn, sql } from "../../support/client.ts";
import { createTables, databaseOf, workerOf } from "../../support/kit.ts";

/** Stored as a whole number of small units, and written in spreadsheets in large ones. */
const weight = defineKind({
  ...kinds.integer,
  name: "weight",
  options: { per: (given = 1000) => given },
  cellType: "decimal",
  toCell: (value, field) => value / field.kindOptions.per,
  fromCell: (cell, field) => Math.round(cell * field.kindOptions.per),
});
const sacks = sqliteTable("sacks", { id: integer().primaryKey(), load: v(integer(), { kind: "weight" }) });
const exported = { ...colorKind, weight, paints, repaint, sacks };
const REFUSAL = "Enter a colour such as #c2410c.";

let admin;
const send = (method, path, body) =>
  typeof body === "string"
    ? admin.send(method, `/api/v1/${path}`, body)
    : admin[method.toLowerCase()](path, body);
const download = async (path) => (await admin.page(`/api/v1/_export/${path}`)).text;

beforeAll(async () => {
  await createTables(exported);
  admin = await signedIn(workerOf(exported), await addUser("admin", "admin"));
  await sql("insert into paints values (1, 'Rust', '#c2410c'), (2, 'Snow', '#ffffff')");
});

describe("a colour kind from outside the kit", () => {
  test("is stored in its canonical form", async () => {
    const { data } = await send("POST", "paints", { name: "Leaf", shade: " 0A5" });
    expect(await sql("delete from paints where id = ? returning shade", data.id)).toEqual([
      { shade: "#00aa55" },
    ]);
  });

  test.each([
    ["POST", "paints", { name: "Bad", shade: "red" }],
    ["PATCH", "paints/1", { shade: 123 }],
    [
      "POST",
      "_commit",
      { operations: [{ type: "update", table: "paints", key: "1", values: { shade: "#12" } }] },
    ],
    ["POST", "_bulk/paints", { keys: ["1"], set: { shade: "red" } }],
    ["POST", "_actions/repaint", { key: "1", newShade: "red" }],
    ["POST", "_import/paints?dryRun=true", "name,shade\nBad,red\n"],
    ["GET", "paints?filter[shade][eq]=red", undefined],
  ])("refuses a bad value in %s %s", async (method, path, body) => {
    const before = await sql("select * from paints");
    expect(JSON.stringify((await send(method, path, body)).json)).toContain(REFUSAL);
    expect(await sql("select * from paints")).toEqual(before);
  });

  test("is filtered in any spelling, with its own operators only", async () => {
    const { data } = await send("GET", "paints?filter[shade][in]=FFF");
    expect(data.map(({ name }) => name)).toEqual(["Snow"]);
    expect((await send("GET", "paints?filter[shade][gt]=FFF")).status).toBe(400);
  });

  test("is imported and exported", async () => {
    const { json } = await send("POST", "_import/paints?dryRun=true", "name,shade\nSky,09F\nBare,\n");
    expect(json.preview).toEqual([
      { name: "Sky", shade: "#0099ff" },
      { name: "Bare", shade: null },
    ]);
    expect(await download("paints?format=csv&sort=id")).toContain("1,Rust,#c2410c\r\n2,Snow,#ffffff\r\n");
  });

  test("is in OpenAPI", async () => {
    const document = JSON.stringify((await send("GET", "_openapi")).json);
    const schema = '{"type":"string","pattern":"^#[0-9a-f]{6}$"';
    expect(document).toContain(`"shade":{"anyOf":[${schema}`);
    expect(document).toContain(`"newShade":${schema}`);
    expect(document).toContain("filter[shade][in]");
    expect(document).not.toContain("filter[shade][contains]");
  });
});

describe("a kind that starts from integer and has an option", () => {
  test("can be added to, and is exported in its own unit", async () => {
    const db = databaseOf(exported);
    await db.commit(op.create(sacks, { load: 1000 }));
    expect((await db.commit(op.update(sacks, 1, { load: op.add(250) }))).rows[0].load).toBe(1250);
    expect(await download("sacks?format=csv")).toContain("1,1.25\r\n");
  });

  test.each([
    ["CSV with decimal commas", "load;id\n1.234,5;7\n"],
    ["JSON, which holds values as the API does", '[{"load":1234500,"id":7}]'],
  ])("is imported from %s", async (_, file) => {
    const { json } = await send("POST", "_import/sacks?dryRun=true", file);
    expect(json.preview).toMatchObject([{ load: 1_234_500 }]);
  });
});
