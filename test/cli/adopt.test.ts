import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { DatabaseSync } from "node:sqlite";
import { readD1Migrations } from "@cloudflare/vitest-pool-workers";
import { afterAll, beforeAll, expect, test } from "vitest";
import { adopt } from "../../cli/adopt/adopt.ts";
import { printReport } from "../../cli/adopt/report.ts";
import { appRoot, scriptOf } from "../../cli/tools.ts";
import { runBatch, withLocalD1, withScratchD1 } from "../../cli/local/d1.ts";
import { findDatabaseFile } from "../../cli/local/database-file.ts";
import { findDrift } from "../../cli/planner/drift.ts";
import { TestApp } from "./support/app.ts";
import { exactRows } from "./support/rows.ts";

const AWKWARD = join(appRoot, "test/fixtures/awkward.sql");
const ODDITIES = join(appRoot, "test/fixtures/oddities.sql");

const app = new TestApp();
const source = new DatabaseSync(":memory:", {
  enableForeignKeyConstraints: false,
  enableDoubleQuotedStringLiterals: true,
});
const reports = { awkward: "", oddities: "" };
const tables: string[] = [];

function query(sql: string): Promise<unknown[][]> {
  return withLocalD1(app.root, ({ db }) => db.prepare(sql).raw());
}

beforeAll(async () => {
  for (const [name, file] of [
    ["awkward", AWKWARD],
    ["oddities", ODDITIES],
  ] as const) {
    source.exec(readFileSync(file, "utf8"));
    const adoption = await adopt(app.root, file);
    reports[name] = printReport(adoption);
    tables.push(...adoption.rowCounts.keys());
  }
}, 60_000);
afterAll(() => app.remove());

test("every value arrives byte for byte, and no trigger fires on the way", async () => {
  using local = new DatabaseSync(await withLocalD1(app.root, findDatabaseFile));
  expect(tables).toHaveLength(11);
  for (const table of tables) expect(exactRows(local, table), table).toEqual(exactRows(source, table));
});

test("db:generate has nothing to do afterwards", async () => {
  // This small app has none of the kit's migrations.
  expect((await findDrift(app.root)).filter((line) => !line.startsWith("ledge_"))).toEqual([]);
});

test("the models are formatted and type-check", async () => {
  app.write("tsconfig.models.json", '{ "extends": "./tsconfig.json", "include": ["app/models"] }');
  expect(await app.node([scriptOf("tsc"), "-p", "tsconfig.models.json"])).toEqual({ status: 0, output: "" });
  expect((await app.node([scriptOf("oxfmt"), "--check", "app/models"])).status).toBe(0);
});

test.each([
  ["awkward/order.ts", 'placed: v(text("placed"), { kind: "dateTime" })'],
  ["awkward/order.ts", 'format: "YYYY-MM-DDTHH:mm:ss.SSSZ"'],
  ["awkward/order.ts", 'due: v(text("due"), { kind: "text" })'],
  ["awkward/order.ts", '{ enum: ["open", "paid", "void"] }'],
  ["awkward/order.ts", "{ scale: 2 }"],
  ["awkward/ships-and-crew-members.ts", 'fullName: text("full name", { length: 60 }).notNull()'],
  ["awkward/ships-and-crew-members.ts", 'format: "DD/MM/YYYY"'],
  ["awkward/ships-and-crew-members.ts", 'serial: v(integer("serial"), { kind: "bigint" })'],
  ["oddities/class.ts", 'email: v(text("email"), { kind: "text" })'],
  ["oddities/class.ts", 'title: text("title")'],
  ["oddities/class.ts", 'motto: v(text("motto"), { kind: "longText" })'],
  ["oddities/class.ts", 'integer("created_at", { mode: "timestamp" })'],
  ["oddities/values.ts", "{ generated: false }"],
])("%s has %s", (file, code) => {
  expect(app.read(`app/models/${file}`)).toContain(code);
});

test("the report names what it found and what it could not take", () => {
  expect(reports.awkward).toMatch(/logbook +4 rows +no key, read-only/);
  expect(reports.awkward).toMatch(/order\.due stays text.*03\/04\/2024/);
  expect(reports.awkward).toContain("not in the change log: log_new_ship");
  const notTaken = reports.oddities.split("Not taken\n")[1]?.split("\n\n")[0]?.split("\n");
  expect(notTaken?.map((line) => line.trim().split(":")[0])).toEqual([
    "table search",
    "default of text.engine",
    "view stale",
    "trigger indexing",
    "reference from text.note",
    "reference from text.title",
  ]);
  expect(reports.oddities).toContain("class has rows that refer to a missing row");
  expect(reports.oddities).not.toMatch(/d1_migrations|_cf_|sqlite_stat|search_data/);
});

test("the migrations hold no rows, and apply as the test pool splits them", async () => {
  const migrations = await readD1Migrations(app.path("migrations"));
  expect(migrations.flatMap(({ queries }) => queries).filter((sql) => !sql.startsWith("CREATE "))).toEqual(
    [],
  );
  const list =
    "SELECT name FROM sqlite_schema WHERE tbl_name != 'd1_migrations' AND name NOT GLOB '_cf_*' ORDER BY name";
  const created = await withScratchD1(async (db) => {
    for (const { queries } of migrations) await runBatch(db, queries);
    return db.prepare(list).raw();
  });
  expect(created).toEqual(await query(list));
});

test("constraints, counters and triggers work in D1", async () => {
  await withLocalD1(app.root, async ({ db }) => {
    const run = (sql: string): Promise<unknown[][]> => db.prepare(sql).raw();
    await expect(run("INSERT INTO ports (code, name) VALUES ('x', 'DOVER')")).rejects.toThrow("UNIQUE");
    await expect(run(`UPDATE "order" SET total = -1`)).rejects.toThrow("total_not_negative");
    await expect(run("DELETE FROM ports WHERE code = 'DOV'")).rejects.toThrow("FOREIGN KEY");
    expect(await run("INSERT INTO ships (name) VALUES ('Auk') RETURNING id")).toEqual([[10]]);
    expect(await run("DELETE FROM logbook WHERE reading = 10 RETURNING entry")).toEqual([["Launched; Auk"]]);
    await run("DELETE FROM ships WHERE id = 10");
  });
});

test.each([
  ["CREATE TABLE PORTS (id);", "table PORTS: the app already has ports"],
  ["CREATE TABLE a (id); CREATE INDEX Crew_Email ON a (id);", "index Crew_Email"],
  [
    "CREATE TABLE a (id); CREATE TRIGGER log_new_ship AFTER INSERT ON a BEGIN SELECT 1; END;",
    "trigger log_new_ship",
  ],
  ["CREATE TABLE Ledge_Things (id);", "start with ledge_"],
  ["name,price\nTea,3\n", "neither a SQLite database nor a SQL dump"],
  ["SQLite format 3\0 and then nonsense", "not a database"],
  [
    "PRAGMA ignore_check_constraints = on; CREATE TABLE a (id CHECK (id > 0));\nINSERT INTO a VALUES (0);",
    "line 2: CHECK",
  ],
])("%j is refused and changes nothing", async (content, message) => {
  const before = app.files();
  await expect(adopt(app.root, app.write("bad.sql", content))).rejects.toThrow(message);
  expect(app.files()).toEqual(before);
});

test("a clash with the example says how to remove it, and --rename gets round it, with models that compile", async () => {
  const model = (name) => `import { integer, sqliteTable } from "drizzle-orm/sqlite-core";
export const kites = sqliteTable("${name}", { id: integer().primaryKey() });\n`;
  const example = app.write("app/models/blog/tables.ts", model("kites"));
  const file = app.write(
    "beach.sql",
    `CREATE TABLE Kites (id TEXT PRIMARY KEY, password TEXT NOT NULL, up boolean DEFAULT 'f', updated_at DATETIME);
     INSERT INTO Kites VALUES ('0b0f3c4e-0000-4000-8000-000000000001', '', 't', '2024-01-01 10:00:00');
     CREATE TABLE flights (kite_id TEXT NOT NULL UNIQUE); CREATE TABLE schema_migrations (version TEXT PRIMARY KEY);`,
  );
  await expect(adopt(app.root, file)).rejects.toThrow(
    /in app\/models\/blog\/tables.ts\nThat is the example blog. To remove it[^]*--rename Kites=old_Kites /,
  );
  const twin = app.write("app/models/twin.ts", model("KITES"));
  await expect(adopt(app.root, file)).rejects.toThrow(
    "in app/models/blog/tables.ts and in app/models/twin.ts",
  );
  rmSync(twin);
  const report = printReport(await adopt(app.root, file, [{ from: "Kites", to: "beach_kites" }]));
  rmSync(example);
  expect(report).toMatch(/Secret.*\n {2}beach_kites.password/);
  expect(await query("SELECT up FROM beach_kites")).toEqual([["t"]]);
  expect((await findDrift(app.root)).filter((line) => !line.startsWith("ledge_"))).toEqual([]);
  expect(await app.node([scriptOf("tsc"), "-p", "tsconfig.models.json"])).toEqual({ status: 0, output: "" });
});

test("a failure while rows load leaves no table, file or record behind", async () => {
  using bad = new DatabaseSync(app.path("late.db"));
  bad.exec(`PRAGMA ignore_check_constraints = on;
    CREATE TABLE fine (id); INSERT INTO fine VALUES (1); CREATE TABLE unfit (id CHECK (id > 0)); INSERT INTO unfit VALUES (0)`);
  const state = "SELECT name FROM sqlite_schema UNION ALL SELECT name FROM d1_migrations";
  const before = [app.files(), await query(state)];
  await expect(adopt(app.root, app.path("late.db"))).rejects.toThrow("the rows of unfit do not load");
  expect([app.files(), await query(state)]).toEqual(before);
});

test("a UTF-16 file with a collation of its own and rows still in its WAL is read, and left untouched", async () => {
  using phone = new DatabaseSync(app.path("phone.db"), { defensive: false });
  phone.exec(`PRAGMA encoding = 'UTF-16le'; PRAGMA journal_mode = WAL;
    CREATE TABLE contacts (id INTEGER PRIMARY KEY, name TEXT COLLATE NOCASE); INSERT INTO contacts VALUES (1, 'Müller 😀');
    CREATE VIEW sorted AS SELECT name FROM contacts ORDER BY name;
    PRAGMA writable_schema = on; UPDATE sqlite_schema SET sql = replace(sql, 'NOCASE', 'LOCALIZED')`);
  const bytes = (): Buffer[] => ["phone.db", "phone.db-wal"].map((file) => readFileSync(app.path(file)));
  const before = bytes();
  const { notTaken } = await adopt(app.root, app.path("phone.db"));
  expect(notTaken).toEqual(["collation LOCALIZED of contacts.name: D1 does not have it"]);
  expect(await query("SELECT name FROM sorted")).toEqual([["Müller 😀"]]);
  expect(bytes()).toEqual(before);
});

test("a large table gets listIndexes, with a migration that leaves no drift", async () => {
  using large = new DatabaseSync(app.path("large.db"));
  large.exec(`CREATE TABLE depots (id INTEGER PRIMARY KEY, name TEXT);
    CREATE TABLE pallets (id INTEGER PRIMARY KEY, name TEXT, depot INTEGER REFERENCES depots);
    WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 20000) INSERT INTO pallets SELECT i, 'Bjørn ' || i, NULL FROM n`);
  await adopt(app.root, app.path("large.db"));
  expect(
    ["pallets", "depots"].map((name) => app.read(`app/models/large/${name}.ts`).includes("listIndexes")),
  ).toEqual([true, false]);
  expect(await query("SELECT name FROM sqlite_schema WHERE type = 'index' AND tbl_name = 'pallets'")).toEqual(
    [["pallets_name_dictionary"], ["pallets_depot_reference"]],
  );
  expect(await query(`SELECT rowid FROM ledge_search_pallets('"bjorn 19999"')`)).toEqual([[19_999]]);
  await query("UPDATE pallets SET name = 'Łódź' WHERE id = 19999 RETURNING id");
  expect(await query(`SELECT rowid FROM ledge_search_pallets('"bjorn 19999" OR lodz')`)).toEqual([[19_999]]);
  expect((await findDrift(app.root)).filter((line) => !line.startsWith("ledge_"))).toEqual([]);
});
