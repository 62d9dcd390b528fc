import { readdirSync } from "node:fs";
import { gzipSync } from "node:zlib";
import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import { CommandError } from "../../cli/errors.ts";
import { readSchema } from "../../cli/sql/read.ts";
import { bothSides, DUMPS, fixture, load } from "./support/dumps.ts";

// These dumps were written by real servers. See remake.sh beside them.
const FILES = readdirSync(DUMPS).filter((name) => /-\d+\..*\.sql$/.test(name));
const UUID = /^[0-9a-f]{8}-[0-9a-f]{4}-4[0-9a-f]{3}-[89ab][0-9a-f]{3}-[0-9a-f]{12}$/;

function valuesOf(file: string): Buffer {
  return fixture(file.replace(/\..*/, ".values.jsonl"));
}

test("there are dumps of each server", () => {
  expect(FILES).toHaveLength(11);
});

describe.each(FILES)("%s", (file) => {
  const isPostgres = file.startsWith("postgres");

  test("every value is the server's", async () => {
    using source = await load(fixture(file));
    const [ours, theirs] = bothSides(source.db, valuesOf(file));
    expect(ours).toEqual(theirs);
    expect(
      readSchema(source.db)
        .tables.map(({ name }) => name)
        .toSorted(),
    ).toEqual(Object.keys(theirs).toSorted());
  });

  test("a new row gets its defaults, and numbers that no row has had", async () => {
    using source = await load(fixture(file));
    const { db } = source;
    const vessel = db.prepare("INSERT INTO vessels (name) VALUES ('Tern') RETURNING *").get();
    expect(vessel).toMatchObject({
      id: 4,
      afloat: 1,
      ...(isPostgres ? { tags: "[]" } : { gear: '["radio","radar"]', berths: 2 }),
    });
    expect(vessel?.seen_at).toMatch(/^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{6}Z$/);
    expect(Math.abs(Date.now() - Date.parse(String(vessel?.seen_at)))).toBeLessThan(60_000);
    db.exec(`INSERT INTO "Repair orders" (vessel_id, rate) VALUES (4, 0.1)`);
    expect(db.prepare(`SELECT * FROM "Repair orders" WHERE vessel_id = 4`).get()).toMatchObject({
      id: expect.stringMatching(UUID),
      total: -0.1,
      ...(isPostgres ? { number: 1001, stage: "open" } : { name: "é" }),
    });
    expect(db.prepare("INSERT INTO samples DEFAULT VALUES RETURNING id").get()?.id).toBe(isPostgres ? 50 : 4);
    expect(db.prepare("INSERT INTO tides (day) VALUES ('2025-01-01') RETURNING id").get()?.id).toBe(3);
  });

  test("the constraints hold", async () => {
    using source = await load(fixture(file));
    const { db } = source;
    db.exec("PRAGMA foreign_keys = on");
    const refusals = [
      ["UPDATE vessels SET email = 'MOEWE@example.com' WHERE id = 2", "UNIQUE"],
      ["UPDATE vessels SET rig = 'yawl'", "CHECK"],
      ["UPDATE vessels SET name = NULL", "NOT NULL"],
      // phpMyAdmin does not export a table's own checks.
      ...(file.includes("phpmyadmin") ? [] : [[`UPDATE "Repair orders" SET rate = -1`, "CHECK"]]),
      [`UPDATE "Repair orders" SET vessel_id = 9`, "FOREIGN KEY"],
      ["UPDATE samples SET large = '{'", "CHECK"],
      isPostgres
        ? [`UPDATE samples SET stages = '["lost"]'`, "CHECK"]
        : [`UPDATE vessels SET gear = '["oar"]'`, "CHECK"],
      isPostgres
        ? ["INSERT INTO vessels (name) VALUES ('möwe')", "UNIQUE"]
        : ["UPDATE vessels SET berths = -1", "CHECK"],
    ];
    for (const [sql, message] of refusals) expect(() => db.exec(sql), sql).toThrow(message);
    db.exec("DELETE FROM vessels WHERE id = 1");
    expect(db.prepare(`SELECT * FROM "Repair orders"`).all()).toEqual([]);
  });

  test("the report names what was left out", async () => {
    using source = await load(fixture(file));
    const ofPostgres = [
      "extension citext",
      "function touch",
      "rule twice",
      "index vessels_tags",
      "comments",
      "roles",
      "column vessels.words",
      "check",
    ];
    const starts = [
      "view fleet",
      "trigger touched",
      "procedure flood",
      ...(isPostgres ? ofPostgres : ["FULLTEXT KEY"]),
    ];
    expect(
      source.notTaken.map((line) => starts.find((start) => line.startsWith(start)) ?? line).toSorted(),
    ).toEqual(starts.toSorted());
  });

  test("it is refused wherever it is cut", async () => {
    const text = fixture(file).toString("latin1");
    const rows = text.search(/^(?:COPY|INSERT INTO) \S*samples/m);
    const closing = text.search(/^(?:-- PostgreSQL database dump complete|-- Dump completed|COMMIT)/m);
    const cuts = [rows, rows + 300, text.lastIndexOf("CONSTRAINT"), closing];
    for (const cut of cuts)
      await expect(load(Buffer.from(text.slice(0, cut), "latin1")), String(cut)).rejects.toThrow("cut short");
  });
});

const asText = (bytes: Buffer): string => bytes.toString("latin1");
test.each([
  ["gzipped", "mariadb-10.raw.sql", gzipSync],
  [
    "with Windows line ends",
    "postgres-15.copy.sql",
    (bytes: Buffer) => Buffer.from(asText(bytes).replaceAll("\n", "\r\n"), "latin1"),
  ],
  [
    "with Windows line ends",
    "postgres-18.inserts.sql",
    (bytes: Buffer) => Buffer.from(asText(bytes).replaceAll("\n", "\r\n"), "latin1"),
  ],
  ["with a byte-order mark", "mysql-9.hex.sql", (bytes: Buffer) => `\uFEFF${bytes.toString()}`],
  [
    "in UTF-16",
    "postgres-15.copy.sql",
    (bytes: Buffer) => Buffer.from(`\uFEFF${bytes.toString()}`, "utf16le"),
  ],
  ["without comments", "mariadb-10.hex.sql", (bytes: Buffer) => bytes.toString().replace(/^--.*\n/gm, "")],
])("a dump reads the same %s: %s", async (_, file, change) => {
  using source = await load(change(fixture(file)));
  const [ours, theirs] = bothSides(source.db, valuesOf(file));
  expect(ours).toEqual(theirs);
});

test("a damaged dump is loaded or refused, and never crashes the command", async () => {
  const damage = fc.tuple(
    fc.nat(),
    fc.nat(4),
    fc.constantFrom("", "", "(", ")", ",", "'", " ", "x", "-", "\\", "::"),
  );
  const property = fc.asyncProperty(fc.constantFrom(...FILES), damage, async (file, [place, length, put]) => {
    const words = asText(fixture(file)).split(/\b/);
    const damaged = words.toSpliced(place % words.length, length, put).join("");
    await load(Buffer.from(damaged, "latin1")).then(
      ({ db }) => db.close(),
      (error: unknown) => expect(error).toBeInstanceOf(CommandError),
    );
  });
  await fc.assert(property, { seed: 1, numRuns: 100 });
});
