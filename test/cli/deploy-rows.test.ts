import { readFileSync } from "node:fs";
import { join } from "node:path";
import { DatabaseSync } from "node:sqlite";
import { isDeepStrictEqual } from "node:util";
import * as fc from "fast-check";
import { afterAll, beforeAll, beforeEach, describe, expect, onTestFinished, test } from "vitest";
import { adopt } from "../../cli/adopt/adopt.ts";
import { appRoot } from "../../cli/tools.ts";
import { printValue } from "../../cli/deploy/rows/literals.ts";
import { runBatch, withLocalD1, withScratchD1 } from "../../cli/local/d1.ts";
import { findDatabaseFile } from "../../cli/local/database-file.ts";
import { applyMigrations } from "../../cli/local/migrate.ts";
import { readMigrations } from "../../cli/planner/files.ts";
import { createMissingIndexes } from "../../cli/planner/search-indexes.ts";
import { printScript } from "../../cli/sql/print.ts";
import { statementsOf } from "../../cli/sql/statements.ts";
import { DeployedApp } from "./support/deploying.ts";
import { exactRows } from "./support/rows.ts";

const SOURCE = `${readFileSync(join(appRoot, "test/fixtures/awkward.sql"), "utf8")}
CREATE TABLE "odd; values" (anything, more TEXT);
INSERT INTO "odd; values" (rowid, anything) VALUES
  (10, 9223372036854775807), (20, 5e-324), (30, -9e999), (40, 3.0), (50, '3'), (60, 'a' || char(0) || 'b'),
  (70, CAST(X'FF00C3' AS TEXT)), (80, X''), (90, char(65279, 13, 10, 128512)), (100, 'BEGIN TRANSACTION; COMMIT;');
INSERT INTO "odd; values" VALUES (randomblob(300000), replace(hex(zeroblob(70000)), '00', 'é''') || char(0) || 'end');
CREATE TABLE drafts (id INTEGER PRIMARY KEY, title TEXT, next INTEGER REFERENCES drafts);
WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 600)
INSERT INTO drafts SELECT i, hex(zeroblob(150)) || ' number ' || i, i % 600 + 1 FROM n;`;
const TABLES = [
  "ports",
  "ships",
  "crew members",
  "order",
  "order lines",
  "ship_ports",
  "logbook",
  "odd; values",
  "articles",
];
const MATCHES =
  "SELECT count(*) FROM ledge_search_articles WHERE ledge_search_articles MATCH '\"number 59\"'";

const app = new DeployedApp();
let local: DatabaseSync;
let adoption: string;

beforeAll(async () => {
  const adopted = await adopt(app.root, app.write("ferry.sql", SOURCE));
  adoption = adopted.migration;
  const model = "app/models/ferry/drafts.ts";
  app.write(model, app.read(model).replace(/sqliteTable\(\s*"drafts"/, 'sqliteTable("articles"'));
  using probe = new DatabaseSync(":memory:");
  probe.exec("CREATE TABLE articles (title)");
  const [{ statements }] = createMissingIndexes(probe, [{ table: "articles", columns: ["title"] }]);
  const later = ["ALTER TABLE drafts RENAME TO articles", ...statements, "CREATE TABLE posts (title)"];
  app.write("migrations/0900_later.sql", printScript(later));
  const file = await withLocalD1(app.root, async (d1) => {
    await applyMigrations(d1.db, readMigrations(app.root));
    return findDatabaseFile(d1);
  });
  local = new DatabaseSync(file, { enableForeignKeyConstraints: false });
  local.exec(`${app.read("cli/local/seed.sql")} INSERT INTO posts VALUES ('A seeded post');`);
}, 60_000);
beforeEach(() => app.reset());
afterAll(() => {
  local.close();
  app.remove();
});

describe("--send-rows", () => {
  test("sends adopted rows exactly, once, before the code, and no others", async () => {
    const { error, steps } = await app.deploy(["--send-rows"]);
    expect([error, steps.slice(-3)]).toEqual(["", ["d1 time-travel info", "d1 import", "deploy"]]);
    using remote = app.remote();
    const isExact = (table: string) => isDeepStrictEqual(exactRows(remote, table), exactRows(local, table));
    expect(TABLES.filter(isExact)).toEqual(TABLES);
    expect(app.remoteValues("SELECT seq FROM sqlite_sequence WHERE name = 'ships'")).toEqual([9]);
    expect(app.remoteValues(MATCHES)).toEqual([11]);
    expect(app.remoteValues("SELECT id FROM ledge_users UNION SELECT title FROM posts")).toEqual([]);
    expect(
      app.remoteValues("SELECT name FROM sqlite_schema WHERE name GLOB '*upload_[gp]*' OR name GLOB 'log_*'"),
    ).toEqual(["log_new_ship"]);

    // A local D1 has the limits on statements, and the refusals, that the fake lacks.
    await withScratchD1(async (db) => {
      await applyMigrations(db, readMigrations(app.root));
      await runBatch(
        db,
        [...statementsOf(app.account.imported)].map(({ sql }) => sql),
      );
      const query = 'SELECT hex(anything), hex(more) FROM "odd; values" ORDER BY rowid DESC LIMIT 1';
      expect(await db.prepare(query).raw()).toEqual(local.prepare(query, { returnArrays: true }).all());
    });

    remote.exec("DELETE FROM ship_ports; DELETE FROM logbook; UPDATE ports SET notes = 'Edited'");
    app.setAccount({ beforeImport: "INSERT INTO logbook VALUES ('Just now', 1)" });
    expect((await app.deploy(["--send-rows", "--no-publish"])).error).toContain("a_table_is_no_longer_empty");
    expect(app.remoteValues("SELECT entry FROM logbook")).toEqual(["Just now"]);

    remote.exec("DELETE FROM logbook");
    app.setAccount({ beforeImport: "" });
    const again = await app.deploy(["--send-rows", "--no-publish"]);
    expect(again.steps).toEqual(["d1 time-travel info", "d1 import"]);
    expect(again.output).toContain("Left ports alone: it has rows already");
    expect(again.output).toContain("Left ship_ports alone: it depends on a table that has rows already");
    expect(again.output.match(/^Sent .*/gm)).toEqual(["Sent logbook: 4 rows"]);
    expect(app.remoteValues("SELECT DISTINCT notes FROM ports")).toEqual(["Edited"]);
  });

  test("refuses, before any change, rows that the deployed database would", async () => {
    local.exec(
      "INSERT INTO ship_ports VALUES (77, 'DOV'); INSERT INTO logbook VALUES ('Big', zeroblob(2000001))",
    );
    onTestFinished(() =>
      local.exec("DELETE FROM ship_ports WHERE ship_id = 77; DELETE FROM logbook WHERE entry = 'Big'"),
    );
    const { error, steps } = await app.deploy(["--send-rows"]);
    expect(error).toContain("ship_ports has rows that refer to a missing row of ships (1)");
    expect([error, steps]).toEqual([
      expect.stringContaining("logbook has rows that are over D1's 2 MB (1)"),
      [],
    ]);
  });

  test("writes every real so that it reads back to the bit", async () => {
    using db = new DatabaseSync(":memory:");
    const reals = [0, -0, 0.99, Number.MAX_VALUE, ...(await fc.sample(fc.double({ noNaN: true }), 1000))];
    const readBack = (real: number) =>
      db.prepare(`SELECT ${printValue(real)} AS value`, { readBigInts: true }).get().value;
    expect(reals.map(readBack)).toEqual(reals);
  });
});

describe("an existing database", () => {
  function existingDatabase(changes = "", history = "0001_theirs.sql"): void {
    using db = app.remote();
    db.exec(`PRAGMA foreign_keys = off; PRAGMA synchronous = off; ${SOURCE} ${changes};
      CREATE TABLE d1_migrations (id INTEGER PRIMARY KEY AUTOINCREMENT, name TEXT UNIQUE, applied_at TIMESTAMP);
      INSERT INTO d1_migrations (name) VALUES ('${history}')`);
    app.setAccount({ databases: ["ledge"], buckets: ["ledge-files"] });
  }

  test("keeps its tables, rows and history, and gets the other migrations", async () => {
    existingDatabase();
    const { error, steps, calls } = await app.deploy();
    expect([error, steps.slice(2)]).toEqual([
      "",
      ["d1 time-travel info", "d1 write", "d1 migrations apply", "deploy"],
    ]);
    expect(calls.find(({ step }) => step === "rehearse").args).toEqual(["0001_theirs.sql", adoption]);
    expect(app.remoteValues("SELECT name FROM d1_migrations ORDER BY id").slice(0, 3)).toEqual([
      "0001_theirs.sql",
      adoption,
      "0001_ledge_base.sql",
    ]);
    expect(app.remoteValues(MATCHES)).toEqual([11]);
    expect((await app.deploy()).steps).toEqual(["build", "deploy"]);
  });

  test("is refused where it differs, or has a table that a migration would create", async () => {
    existingDatabase(
      "ALTER TABLE ports DROP notes; DROP TABLE logbook; DROP INDEX open_orders; CREATE TABLE Posts (a)",
    );
    const { error, steps } = await app.deploy();
    for (const fault of [
      "ports: add the column notes",
      "logbook: create the table",
      "open_orders: create the index",
      "0900_later.sql creates posts",
    ])
      expect(error).toContain(fault);
    expect(steps).toEqual([]);
  });

  test("whose history has a namesake of a migration needs a table of its own for them", async () => {
    existingDatabase("", "0001_ledge_base.sql");
    expect((await app.deploy()).error).toContain('set migrations_table = "ledge_migrations"');
    app.configure('binding = "DB"', 'binding = "DB"\nmigrations_table = "ledge_migrations"');
    expect((await app.deploy()).error).toBe("");
    expect(app.remoteValues("SELECT name FROM d1_migrations")).toEqual(["0001_ledge_base.sql"]);
  });
});
