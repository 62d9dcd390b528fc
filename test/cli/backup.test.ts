import { createHash, randomBytes } from "node:crypto";
import { cpSync, existsSync, readFileSync, rmSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { DatabaseSync } from "node:sqlite";
import * as fc from "fast-check";
import { afterAll, beforeAll, expect, test, vi } from "vitest";
import { SHORT_LIVED_TABLES } from "../../app/ledge/core/snapshot/plan.ts";
import { backUp } from "../../cli/backup/backup.ts";
import { openBackup, restore } from "../../cli/backup/restore.ts";
import { remoteConfig, withLocalStorage } from "../../cli/backup/storage.ts";
import { Wrangler } from "../../cli/deploy/wrangler.ts";
import { runBatch } from "../../cli/local/d1.ts";
import { findDatabaseFile } from "../../cli/local/database-file.ts";
import { applyMigrations } from "../../cli/local/migrate.ts";
import { readMigrations } from "../../cli/planner/files.ts";
import { createMissingIndexes } from "../../cli/planner/search-indexes.ts";
import { replay } from "../../cli/planner/replay.ts";
import { wranglerApi } from "../../cli/wrangler-api.ts";
import { DeployedApp, newApp } from "./support/deploying.ts";
import { fakeWrangler } from "./support/fake-wrangler.mjs";
import { exactRows } from "./support/rows.ts";

// None of these tables has a model.
const SHOP = `
  CREATE TABLE accounts (id INTEGER PRIMARY KEY AUTOINCREMENT, name TEXT UNIQUE ON CONFLICT REPLACE, total INTEGER NOT NULL DEFAULT 0);
  CREATE TABLE entries (id INTEGER PRIMARY KEY, account INTEGER REFERENCES accounts (id) ON DELETE CASCADE, amount INTEGER, note TEXT);
  CREATE TABLE "odd ""things""" (value, rowid, twice AS (value || value));
  CREATE TABLE pairs (a TEXT COLLATE NOCASE, b, body BLOB, PRIMARY KEY (a, b)) WITHOUT ROWID;
  CREATE TABLE staff (id INTEGER PRIMARY KEY, boss INTEGER REFERENCES staff (id));
  CREATE TABLE statuses (name TEXT);
  INSERT INTO statuses VALUES ('open');
  CREATE VIEW totals AS SELECT sum(total) AS total FROM accounts;
  CREATE VIRTUAL TABLE notes USING fts5(body);
  CREATE TRIGGER adds AFTER INSERT ON entries BEGIN UPDATE accounts SET total = total + new.amount WHERE id = new.account; END;
  CREATE TRIGGER takes AFTER DELETE ON entries BEGIN UPDATE accounts SET total = total - old.amount WHERE id = old.account; END;`;
const upTo = (count) => `WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < ${count})`;
const ROWS = [
  `${upTo(40)} INSERT INTO accounts (name) SELECT 'a' || i FROM n`,
  `${upTo(6000)} INSERT INTO entries SELECT 2 * i, i % 40 + 1, i, 'note ' || i FROM n`,
  "INSERT INTO accounts (id) VALUES (9007199254740993)",
  "DELETE FROM accounts WHERE name IS NULL",
  `INSERT INTO "odd ""things""" (value) VALUES (9223372036854775807), (-9223372036854775808), (9e999), (-9e999), (-0.0), (1.0), (''), (x''),
    (NULL), (CAST(x'ff00410a' AS TEXT)), ('line' || char(10) || '\\n; --'), (x'00ff')`,
  "INSERT INTO pairs VALUES ('k', 1, randomblob(1999000)), ('L', 0.1, randomblob(1999000)), ('m', x'01', hex(randomblob(999000))), ('m', 'x', NULL)",
  "INSERT INTO staff VALUES (1, 3), (2, 1), (3, 2)",
  "INSERT INTO notes VALUES ('a handwritten index')",
  "INSERT INTO ledge_users (id, name, email, created_at, updated_at) VALUES ('u', 'U', 'u@example.com', 1, 1)",
  "INSERT INTO ledge_sessions (id, token, user_id, expires_at, created_at, updated_at) VALUES ('s', 'SECRET-TOKEN', 'u', 1, 1, 1)",
  "INSERT INTO ledge_tokens (id, user_id, name, hash, read_only, created_at) VALUES ('t', 'u', 'T', 'SECRET-HASH', 0, 1)",
  "INSERT INTO ledge_objects (key) VALUES ('small'), ('large'), ('never-arrived')",
  "INSERT INTO ledge_files (id, name, object_key, size, created_at) VALUES ('1', 'a.txt', 'small', 5, 1), ('2', 'b.bin', 'large', 17000000, 1)",
];
const LARGE = randomBytes(17_000_000);
const number = fc.integer({ min: 1, max: 12_100 });
const WRITES = await fc.sample(
  fc.oneof(
    number.map(
      (n) =>
        `INSERT OR REPLACE INTO entries SELECT ${n}, id, ${n}, 'new' FROM accounts WHERE name = 'a${n % 40}'`,
    ),
    number.map((n) => `DELETE FROM entries WHERE id BETWEEN ${n} AND ${n + 9}`),
    number.map(
      (n) => `UPDATE OR IGNORE entries SET id = ${12_101 - n}, note = 'moved' WHERE id = ${n - (n % 2)}`,
    ),
    number.map((n) => `INSERT INTO accounts (name) VALUES ('a${n % 90}')`),
    number.map((n) => `UPDATE accounts SET name = 'a${n % 70}' WHERE id = ${n % 41}`),
    number.map((n) => `INSERT OR REPLACE INTO pairs VALUES ('${"pP"[n % 2]}', ${n % 3}, randomblob(${n}))`),
    number.map((n) => `DELETE FROM pairs WHERE a = 'p' AND b = ${n % 3}`),
  ),
  { seed: 19, numRuns: 997 },
);

const source = new DeployedApp();
const folder = source.path("copy");
let expected;

/** Every table that a backup holds, exactly, with the schema and the counters. */
function contents(file, without = []) {
  using db = new DatabaseSync(file, { timeout: 10_000 });
  const own = "name NOT GLOB '_cf_*' AND name NOT GLOB 'ledge_snapshot_*' AND name NOT GLOB 'sqlite_*'";
  const tables = db
    .prepare(`SELECT name FROM pragma_table_list WHERE schema = 'main' AND type = 'table' AND ${own}`)
    .all();
  const kept = tables
    .map(({ name }) => String(name))
    .filter((name) => ![...SHORT_LIVED_TABLES, ...without].includes(name));
  const compact = (_key, value) =>
    typeof value === "bigint" || typeof value === "number"
      ? `${typeof value} ${Object.is(value, -0) ? "-0" : value}`
      : value instanceof Uint8Array
        ? Buffer.from(value).toString("base64")
        : value;
  return {
    ...Object.fromEntries(
      kept.map((name) => [
        name,
        createHash("sha1")
          .update(JSON.stringify(exactRows(db, name), compact))
          .digest("hex"),
      ]),
    ),
    schema: db
      .prepare(`SELECT name FROM sqlite_schema WHERE ${own} ORDER BY name`)
      .all()
      .map(({ name }) => name),
    counters: db
      .prepare("SELECT name, cast(seq AS text) AS seq FROM sqlite_sequence WHERE seq > 0 ORDER BY name")
      .all(),
    found: db
      .prepare(
        "SELECT (SELECT count(*) FROM ledge_search_entries('moved')) AS moved, (SELECT body FROM notes('handwritten')) AS body",
      )
      .get(),
  };
}

/** A database that calls `around` for each batch. */
const watched = (db, around) =>
  new Proxy(db, {
    get: (real, name) => (name === "batch" ? (statements) => around(() => db.batch(statements)) : real[name]),
  });

function appWithShop() {
  const app = newApp();
  cpSync(source.path("migrations"), app.path("migrations"), { recursive: true });
  return app;
}

async function restoreInto(app, storage, from = folder) {
  const migrations = readMigrations(app.root);
  using backup = await openBackup(from, migrations, "d1_migrations");
  await restore(storage, backup, migrations, "Start anew.");
}

beforeAll(() => {
  vi.spyOn(console, "log").mockImplementation(() => {});
  const [index] = createMissingIndexes(replay([{ name: "shop", sql: SHOP }]).db, [
    { table: "entries", columns: ["note"], isFolded: true },
  ]);
  source.write("migrations/0100_shop.sql", `${SHOP}\n${index.statements.join(";\n")};`);
});
afterAll(() => source.remove());

test("a backup taken while people write equals the database as of one commit", () =>
  withLocalStorage(source.root, async (storage) => {
    const { db, bucket } = storage;
    await applyMigrations(db, readMigrations(source.root));
    await runBatch(db, ROWS);
    const reals = await fc.sample(fc.double({ noNaN: true }), { seed: 19, numRuns: 300 });
    await Promise.all([bucket.put("small", "bytes"), bucket.put("large", new Uint8Array(LARGE))]);
    const file = await findDatabaseFile({ db, root: source.root, id: "DB" });
    using direct = new DatabaseSync(file, { timeout: 10_000 });
    direct.exec("PRAGMA synchronous = off");
    for (const real of reals) direct.prepare('INSERT INTO "odd ""things""" (value) VALUES (?)').run(real);

    let [written, rounds] = [0, 0];
    const busy = watched(db, async (send) => {
      for (let count = 0; count < 6; count++) direct.exec(WRITES[written++ % WRITES.length]);
      // More than one batch of changes can hold, and large rows that change after they were copied.
      if (written === 120)
        direct.exec(
          "UPDATE entries SET note = note || '!'; UPDATE pairs SET body = randomblob(1999000) WHERE a = 'k'",
        );
      const results = await send();
      const window = results.flatMap((one) => one.results.slice(0, 1)).find((row) => "isEnd" in row);
      if (window) rounds++;
      if (window?.isEnd) expected = contents(file);
      return results;
    });
    await backUp({ ...storage, db: busy }, folder);

    expect(contents(join(folder, "data.sqlite"))).toEqual(expected);
    expect([rounds > 1, expected.found.moved > 0, contents(file).entries === expected.entries]).toEqual([
      true,
      true,
      false,
    ]);
    expect(readFileSync(join(folder, "data.sqlite")).includes("SECRET-")).toBe(false);
    expect(readFileSync(join(folder, "files/large")).equals(LARGE)).toBe(true);
    expect(direct.prepare("SELECT name FROM sqlite_schema WHERE name GLOB 'ledge_snapshot_*'").all()).toEqual(
      [],
    );
    await expect(restoreInto(source, storage)).rejects.toThrow(
      /not empty.*ledge_users.*accounts.*\nStart anew/s,
    );

    let batches = 0;
    const migrating = watched(db, (send) => (++batches === 8 && direct.exec("DROP TABLE staff"), send()));
    await expect(backUp({ ...storage, db: migrating }, source.path("broken"))).rejects.toThrow(
      "schema changed",
    );
    expect(existsSync(source.path("broken/data.sqlite"))).toBe(false);
  }));

test("a restore that is interrupted again and again gives every row once, and fires no trigger", async () => {
  const app = appWithShop();
  await withLocalStorage(app.root, async (storage) => {
    await applyMigrations(storage.db, readMigrations(app.root));
    let batches = 0;
    // The connection is lost before some transactions take effect, and after others.
    const failing = watched(storage.db, async (send) => {
      if (++batches % 7 === 0) throw new Error("Network connection lost.");
      const results = await send();
      if (
        batches % 7 === 3 &&
        (await storage.db.prepare("SELECT 1 FROM sqlite_schema WHERE name = 'ledge_restore'").first())
      )
        throw new Error("Network connection lost.");
      return results;
    });
    let attempts = 0;
    while (
      await restoreInto(app, { ...storage, db: failing }).then(
        () => false,
        (error) =>
          /connection lost.*Run the same command again/s.test(error.message) || Promise.reject(error),
      )
    ) {
      await expect(applyMigrations(storage.db, [])).rejects.toThrow("was interrupted");
      expect(++attempts).toBeLessThan(30);
    }
    expect(attempts).toBeGreaterThan(2);

    const changed = ["ledge_pause", "ledge_objects"];
    const file = await findDatabaseFile({ db: storage.db, root: app.root, id: "DB" });
    expect(contents(file, changed)).toEqual(contents(join(folder, "data.sqlite"), changed));
    const rowsOf = async (sql) => (await storage.db.prepare(sql).raw()).flat();
    expect(await rowsOf("SELECT resumed_at FROM ledge_pause")).toEqual([null]);
    expect(await rowsOf("SELECT key FROM ledge_objects WHERE removing")).toEqual(["never-arrived"]);
    expect(Buffer.from(await (await storage.bucket.get("large")).arrayBuffer()).equals(LARGE)).toBe(true);
  });
});

test("the commands take a backup of release 0.1's schema, with a row that refers to nothing, into today's app", async () => {
  const [old, app] = [newApp(), newApp()];
  const released = readMigrations(old.root).filter(({ name }) => name < "0011");
  await withLocalStorage(old.root, async ({ db }) => {
    await applyMigrations(db, released);
    using direct = new DatabaseSync(await findDatabaseFile({ db, root: old.root, id: "DB" }), {
      enableForeignKeyConstraints: false,
    });
    direct.exec(
      "INSERT INTO ledge_users (id, name, email, team_id, created_at, updated_at) VALUES ('u', 'U', 'u@example.com', 'gone', 1, 1)",
    );
  });
  expect(await old.run(["backup", app.path("old")])).toMatchObject({ status: 0 });
  const restored = await app.run(["restore", "old"]);
  expect(restored).toEqual({
    status: 0,
    output: expect.stringMatching(/Applied 0011_ledge_undo.sql.*are paused/s),
  });
  expect(await old.run(["backup", app.path("old")])).toEqual({
    status: 1,
    output: expect.stringContaining("holds a backup already"),
  });

  rmSync(app.path("migrations/0010_ledge_requests.sql"));
  const opened = () => openBackup(app.path("old"), readMigrations(app.root), "d1_migrations");
  await expect(opened()).rejects.toThrow(
    "newer version, or of another app. It has had 0010_ledge_requests.sql",
  );
  truncateSync(app.path("old/data.sqlite"), 20_000);
  await expect(opened()).rejects.toThrow("cannot be restored");
  await expect(openBackup(app.root, [], "d1_migrations")).rejects.toThrow("data.sqlite does not exist");
});

test("--remote binds the deployed database by its id and the bucket by its name, and only a restore creates them", () => {
  const app = newApp();
  const creations = [];
  class Fake extends Wrangler {
    spawn(args) {
      if (args.includes("create")) creations.push(args.slice(-4, -2).join(" "));
      return fakeWrangler(args, this.root, this.env);
    }
  }
  const wrangler = new Fake("", app.root, { FAKE_ACCOUNT: app.path("account") });
  expect(() => remoteConfig(wrangler, { creates: false })).toThrow('The account has no database "ledge"');
  const toml = app.read("wrangler.toml");
  app.write("wrangler.toml", toml.replace("[vars]", '[vars]\nDATA_JURISDICTION = "eu"'));
  expect(() => remoteConfig(wrangler, { creates: true })).toThrow('DB needs jurisdiction = "eu"');
  app.write("wrangler.toml", toml.replace("[vars]", '[vars]\nDATA_LOCATION = "oc"'));
  const { config } = remoteConfig(wrangler, { creates: true });
  expect(creations).toEqual(["--location oc", "--location oc"]);
  expect(
    wranglerApi().unstable_readConfig({ config: app.write("remote/wrangler.json", JSON.stringify(config)) }),
  ).toMatchObject({
    d1_databases: [{ binding: "DB", database_id: "id-of-ledge", remote: true }],
    r2_buckets: [{ binding: "FILES", bucket_name: "ledge-files", remote: true }],
  });
  expect(app.account).toMatchObject({ databases: ["ledge"], buckets: ["ledge-files"] });
});
