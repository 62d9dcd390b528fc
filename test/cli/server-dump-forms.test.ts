import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { openSource, type Source } from "../../cli/adopt/source.ts";
import { readSchema } from "../../cli/sql/read.ts";
import { fixture, load, scratchFolder } from "./support/dumps.ts";

const POSTGRES = "-- PostgreSQL database dump\n";
const MYSQL = "-- MySQL dump 10.13\n";

function rows({ db }: Source, query: string): unknown[][] {
  return db.prepare(query).all().map(Object.values);
}

test("phpMyAdmin's order: keys and counters after the rows, and a table that stands in for a view", async () => {
  using source = await load(`-- phpMyAdmin SQL Dump
    START TRANSACTION;
    SET time_zone = "+02:00";
    CREATE TABLE buoys (id int(11) NOT NULL, near int(11) DEFAULT NULL, lit bit(1), seen timestamp NULL);
    INSERT INTO buoys (id, near, lit, seen) VALUES
    (1, NULL, b'1', '2024-01-01 01:00:00'),
    (2, 1, b'0', '0000-00-00 00:00:00');
    CREATE TABLE lights (\nid int(11)\n);
    DROP TABLE IF EXISTS lights;
    CREATE ALGORITHM=UNDEFINED DEFINER=root@localhost SQL SECURITY DEFINER VIEW lights AS SELECT id FROM buoys;
    ALTER TABLE buoys ADD PRIMARY KEY (id), ADD UNIQUE KEY near (near) USING BTREE;
    ALTER TABLE buoys MODIFY id int(11) NOT NULL AUTO_INCREMENT, AUTO_INCREMENT=7;
    ALTER TABLE buoys ADD CONSTRAINT near FOREIGN KEY (near) REFERENCES buoys (id) ON DELETE SET NULL ON UPDATE CASCADE;
    COMMIT;`);
  source.db.exec("INSERT INTO buoys DEFAULT VALUES");
  expect(rows(source, "SELECT * FROM buoys")).toEqual([
    [1, null, 1, "2023-12-31T23:00:00.000000Z"],
    [2, 1, 0, null],
    [7, null, null, null],
  ]);
  expect(readSchema(source.db).tables).toMatchObject([
    {
      uniques: [{ columns: [{ name: "near" }] }],
      foreignKeys: [{ onDelete: "SET NULL", onUpdate: "CASCADE" }],
    },
  ]);
});

test("namesakes in several databases, or in another letter case, each get a name", async () => {
  using mysql = await load(`${MYSQL}USE north; CREATE TABLE docks (id int PRIMARY KEY);
    USE mysql; CREATE TABLE global_priv (Priv text); INSERT INTO global_priv VALUES ('hash');
    USE south; CREATE TABLE docks (twin int, FOREIGN KEY (twin) REFERENCES north.docks (id));`);
  expect(readSchema(mysql.db).tables).toMatchObject([
    { name: "north_docks" },
    { name: "south_docks", foreignKeys: [{ table: "north_docks" }] },
  ]);
  expect(mysql.notTaken).toEqual(["database mysql: it is the server's own"]);
  using postgres = await load(`${POSTGRES}CREATE TABLE "Dock" (a text, "A" text); CREATE TABLE dock (b text);
    INSERT INTO "Dock" ("A", a) VALUES ('upper', 'lower');`);
  expect(postgres.db.prepare("SELECT * FROM Dock").all()).toEqual([{ a: "lower", A_2: "upper" }]);
  expect(postgres.notes).toContain("public.dock is now public_dock, since its name was taken");
});

test.each([
  [`${POSTGRES}SET client_encoding = 'WIN1252';`, "\x80 \xE9", "€ é"],
  [`${POSTGRES}SET client_encoding = 'LATIN1';`, "\xE9", "é"],
  [`${MYSQL}/*!40101 SET NAMES latin1 */;`, "\x80 \xE9", "€ é"],
  [`${MYSQL}/*!40101 SET NAMES cp1251 */;`, "\xE4\xE0", "да"],
])("text is read in the encoding that the dump names: %j", async (start, bytes, text) => {
  using source = await load(
    Buffer.from(`${start} CREATE TABLE t (a text); INSERT INTO t VALUES ('${bytes}');`, "latin1"),
  );
  expect(rows(source, "SELECT a FROM t")).toEqual([[text]]);
});

test.each([
  [POSTGRES, "text[] DEFAULT ARRAY[]::text[]", "[]"],
  [POSTGRES, "text[] DEFAULT ARRAY['a'::text, 'b, c'::text] NOT NULL", '["a","b, c"]'],
  [POSTGRES, "character varying(9) DEFAULT NULL::character varying", null],
  [POSTGRES, "text DEFAULT 'now'::text", "now"],
  [POSTGRES, "numeric(65,30) DEFAULT (- 1.5)", -1.5],
  [POSTGRES, "jsonb DEFAULT jsonb_build_object()", "{}"],
  [
    POSTGRES,
    "timestamp(0) without time zone DEFAULT '2024-01-01 00:00:00'::timestamp without time zone",
    "2024-01-01 00:00:00",
  ],
  [
    POSTGRES,
    "timestamp(2) DEFAULT timezone('utc'::text, now())",
    expect.stringMatching(/^2.* \d\d:\d\d:\d\d\.\d\d$/),
  ],
  [POSTGRES, "timestamptz DEFAULT (now() AT TIME ZONE 'utc'::text)", expect.stringMatching(/^2.*\.\d{6}Z$/)],
  [POSTGRES, "date DEFAULT ('now'::text)::date", expect.stringMatching(/^\d{4}-\d\d-\d\d$/)],
  [POSTGRES, "text DEFAULT (extensions.uuid_generate_v4())::text", expect.stringMatching(/^[\da-f-]{36}$/)],
  [POSTGRES, "uuid DEFAULT uuidv7()", expect.stringMatching(/^[\da-f-]{36}$/)],
  [POSTGRES, "numeric(9,2) GENERATED ALWAYS AS ((1.005 * (b)::numeric))", 1.01],
  [MYSQL, "json DEFAULT (json_array())", "[]"],
  [MYSQL, "text DEFAULT (_utf8mb4'it\\'s')", "it's"],
  [MYSQL, "binary(16) DEFAULT (uuid_to_bin(uuid()))", expect.objectContaining({ length: 16 })],
  [MYSQL, "varchar(9) GENERATED ALWAYS AS (concat(_utf8mb4'#',`b`)) VIRTUAL", "#1"],
])("a new row gets its value: %s %s", async (start, definition, value) => {
  using source = await load(`${start}CREATE TABLE t (a ${definition}, b integer);`);
  expect(rows(source, "INSERT INTO t (b) VALUES (1) RETURNING a")).toEqual([[value]]);
  expect(source.notTaken).toEqual([]);
});

test.each([
  ["(n + 0.2) = 0.3", "n", "0.1", "0.2"],
  ["(n >= '-1'::integer) AND (NOT (n > (5)::numeric))", "n", "-1", "5.5"],
  ["s <> ALL (ARRAY['a'::text, 'b'::text])", "s", "'c'", "'b'"],
  ["char_length(TRIM(BOTH FROM s)) > 1", "s", "'éé'", "' é '"],
  [
    "z >= '2024-01-01 01:00:00+01'::timestamp with time zone",
    "z",
    "'2024-01-01T00:00:00.000000Z'",
    "'2023-12-31T23:59:59.999999Z'",
  ],
])("the check %s means what it did", async (check, column, allowed, refused) => {
  using source = await load(
    `${POSTGRES}CREATE TABLE t (n numeric(5,1), s text, z timestamptz, CHECK ((${check})));`,
  );
  source.db.exec(`INSERT INTO t (${column}) VALUES (${allowed})`);
  expect(() => source.db.exec(`INSERT INTO t (${column}) VALUES (${refused})`)).toThrow("CHECK");
});

test.each([
  ["ALTER TABLE t ADD CONSTRAINT c CHECK ((a > 5)) NOT VALID", 'check "a" > 5 of t: some rows break it'],
  ["ALTER TABLE t ADD CONSTRAINT c CHECK (((a / 2) > 0))", "check ((a / 2) > 0) of t: it needs PostgreSQL"],
  ["ALTER TABLE t ADD CONSTRAINT c NOT NULL b NOT VALID", "older rows may break it"],
  ["ALTER TABLE t ADD CONSTRAINT c UNIQUE (a, b WITHOUT OVERLAPS)", "D1 cannot compare periods"],
  ["ALTER TABLE t ADD CONSTRAINT c EXCLUDE USING gist (b WITH &&)", "D1 has nothing like it"],
  ["ALTER TABLE t ADD CONSTRAINT c UNIQUE NULLS NOT DISTINCT (b)", "several rows may have NULL"],
  ["ALTER TABLE t ADD FOREIGN KEY (a) REFERENCES auth.t(a)", "the dump has no table t"],
  ["ALTER TABLE t ALTER COLUMN a SET DEFAULT public.draw()", "default public.draw() of t.a"],
  ["ALTER TABLE t ALTER COLUMN a SET DEFAULT 1.5", "default 1.5 of t.a"],
  ["CREATE UNIQUE INDEX i ON t (md5((a)::text))", "unique index i: its expression needs"],
  ["CREATE FOREIGN TABLE far (a integer) SERVER s", "table far: its rows are on another server"],
  ["INSERT INTO spatial_ref_sys VALUES (1)", "the rows of spatial_ref_sys"],
  ["SELECT pg_catalog.lo_create('16400')", "large objects"],
  ["UPDATE t SET a = 2", "line 3, UPDATE t SET a = 2: such a statement is not run"],
])("what cannot be taken is reported, and the rows stay: %s", async (statement, line) => {
  using source = await load(
    `${POSTGRES}CREATE TABLE t (a integer, b daterange); INSERT INTO t VALUES (1, NULL);\n${statement};`,
  );
  expect(source.notTaken).toEqual([expect.stringContaining(line)]);
  expect(rows(source, "SELECT * FROM t")).toEqual([[1, null]]);
});

test("a reference to a key beyond 64 signed bits can hold it", async () => {
  using source = await load(`${MYSQL}CREATE TABLE a (id bigint unsigned PRIMARY KEY);
    CREATE TABLE b (a_id bigint unsigned, FOREIGN KEY (a_id) REFERENCES a (id));
    INSERT INTO a VALUES (1), (18446744073709551615); INSERT INTO b VALUES (1);`);
  source.db.exec("PRAGMA foreign_keys = on; INSERT INTO b VALUES ('18446744073709551615')");
  expect(rows(source, "SELECT a_id FROM b")).toEqual([["1"], ["18446744073709551615"]]);
});

test("an enum with the blanks that a lenient MySQL stored is still an enum", async () => {
  using source = await load(
    `${MYSQL}CREATE TABLE t (a enum('x','y') NOT NULL); INSERT INTO t VALUES ('x'), ('');`,
  );
  expect(rows(source, "SELECT a FROM t")).toEqual([["x"], [""]]);
  expect(source.choices.t.a.config).toEqual({ enum: ["x", "y"] });
});

test("a name without a schema follows the search path, as at the end of Rails' structure.sql", async () => {
  using source = await load(`${POSTGRES}CREATE TABLE public.t (a text);
    SET search_path TO "$user", public; INSERT INTO "t" (a) VALUES ('found');`);
  expect(rows(source, "SELECT a FROM t")).toEqual([["found"]]);
});

test("a value that spans many reads of the file arrives whole", async () => {
  const body = "é'\\\n".repeat(400_000);
  const written = body.replace(/['\\]/g, "\\$&");
  using source = await load(`${MYSQL}CREATE TABLE t (a longtext); INSERT INTO t VALUES ('${written}');`);
  expect(rows(source, "SELECT a FROM t")[0][0] === body).toBe(true);
});

test("a dump runs no command and reads no other file", async () => {
  const folder = scratchFolder();
  const [made, other] = [join(folder, "made"), join(folder, "other.sql")];
  writeFileSync(other, "INSERT INTO t VALUES ('read');\n");
  const table = "CREATE TABLE t (a text);\n";
  const dumps = [
    `${POSTGRES}${table}\\! touch ${made}\n\\i ${other}\nCOPY t FROM '${other}';\nCOPY t FROM PROGRAM 'touch ${made}';\n`,
    `${MYSQL}${table}system touch ${made}\nsource ${other}\nLOAD DATA INFILE '${other}' INTO TABLE t;\nATTACH '${made}' AS made;\n`,
  ];
  for (const dump of dumps) {
    using source = await load(dump);
    expect(source.notTaken).toEqual(
      [3, 4, 5, 6].map((line) => expect.stringMatching(`^line ${line}, .* run$`)),
    );
    expect(rows(source, "SELECT * FROM t")).toEqual([]);
  }
  expect(existsSync(made)).toBe(false);
});

const TABLE = "CREATE TABLE t (a integer PRIMARY KEY, b text);\n";
test.each([
  ["PGDMP\x01\x0E\0", /custom format.*pg_restore --file=dump.sql/],
  ["toc.dat\0\0\0", /tar format.*pg_restore --file=dump.sql/],
  ["BZh91AY", "bunzip2"],
  [gzipSync("PGDMP"), "Unpack it first"],
  [gzipSync(fixture("postgres-15.copy.sql")).subarray(0, 900), "gzip data is damaged or cut short"],
  [
    `${POSTGRES}COPY public.t (a) FROM stdin;\n1\n\\.\n`,
    "rows but no schema. Dump it again without `--data-only`",
  ],
  [`${MYSQL}INSERT INTO t VALUES (1);`, "without `--no-create-info`"],
  [
    `${POSTGRES}${TABLE}COPY t (a, b) FROM stdin;\n1\n\\.\n`,
    "line 4 cannot be read: a row of t does not have its 2 values",
  ],
  [`${POSTGRES}${TABLE}INSERT INTO t VALUES ('one', '');`, '"one" is no value of the type integer'],
  [`${POSTGRES}${TABLE}INSERT INTO t (c) VALUES (1);`, "t has no column c"],
  [`${POSTGRES}${TABLE}${TABLE}`, "the table t is created twice"],
  [`${MYSQL}${TABLE}INSERT INTO t VALUES (1, load_file('other'));`, "only constants are read"],
  [`${MYSQL}${TABLE}INSERT INTO t VALUES (1, ''), (1, '');`, "the table t does not load: UNIQUE"],
  [
    Buffer.from(`${MYSQL}${TABLE}INSERT INTO t VALUES (1, 'é');`, "latin1"),
    "line 3 cannot be read: it has text that is not UTF-8",
  ],
  [`${POSTGRES}SET client_encoding = 'SJIS';`, "the encoding SJIS is not read"],
])("a refusal names the cause: %#", async (content, message) => {
  await expect(load(content)).rejects.toThrow(message);
});

test("pg_dump's directory format is named, with the way out", async () => {
  const folder = scratchFolder();
  writeFileSync(join(folder, "toc.dat"), "PGDMP");
  for (const path of [folder, join(folder, "toc.dat")])
    await expect(openSource(path, scratchFolder())).rejects.toThrow(/directory format.*pg_restore/);
});

test("a dump of SQLite stays one, gzipped or with another dump among its rows", async () => {
  const dump = `PRAGMA foreign_keys=OFF;\nCREATE TABLE t (a);\nINSERT INTO t VALUES ('\n${MYSQL}\\');`;
  for (const content of [dump, gzipSync(dump)]) {
    using source = await load(content);
    expect(rows(source, "SELECT a FROM t")).toEqual([[`\n${MYSQL}\\`]]);
  }
});
