import { mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { findDateFormat } from "../../cli/adopt/date-format.ts";
import { openSource } from "../../cli/adopt/source.ts";
import { readSchema } from "../../cli/sql/read.ts";

const DUMP =
  "BEGIN TRANSACTION;\nCREATE TABLE people (name);\nINSERT INTO people VALUES ('Müller');\nCOMMIT;\n";
const scratch = mkdtempSync(join(tmpdir(), "ledge-test-"));
afterAll(() => rmSync(scratch, { recursive: true }));

function open(content: string | Uint8Array): ReturnType<typeof openSource> {
  const folder = mkdtempSync(join(scratch, "dump-"));
  writeFileSync(join(folder, "dump.sql"), content);
  return openSource(join(folder, "dump.sql"), folder);
}

test.each([
  ["a byte-order mark", `\uFEFF${DUMP}`],
  ["Windows line ends", DUMP.replaceAll("\n", "\r\n")],
  ["carriage returns alone", `-- People\n${DUMP}`.replaceAll("\n", "\r")],
  ["UTF-16", Buffer.from(`\uFEFF${DUMP}`, "utf16le")],
  ["big-endian UTF-16 with no mark", Buffer.from(DUMP, "utf16le").swap16()],
  ["no last semicolon", DUMP.slice(0, -2)],
  ["the counters of a D1 export", `PRAGMA defer_foreign_keys=TRUE;\n${DUMP}DELETE FROM sqlite_sequence;`],
])("a dump with %s reads the same", async (_, content) => {
  using source = await open(content);
  expect(source.db.prepare("SELECT name FROM people").all()).toEqual([{ name: "Müller" }]);
});

test.each([
  [Buffer.from(DUMP, "latin1"), "line 3 is not UTF-8"],
  [DUMP.replace("COMMIT;", ""), "cut short"],
  [DUMP.replace("COMMIT;", "ROLLBACK;"), "line 4 rolls the dump back"],
  [DUMP.replace("ü", "\0"), "line 3 has a NUL byte"],
  [DUMP.replace("(name)", "(name) ENGINE=InnoDB"), "line 2"],
  ["INSERT INTO people VALUES (1);", "rows but no CREATE TABLE"],
  ["", "neither a SQLite database nor a SQL dump"],
])("a dump that cannot be trusted is refused: %#", async (content, message) => {
  await expect(open(content)).rejects.toThrow(message);
});

test("a dump cannot write to other files", async () => {
  await expect(open(`${DUMP}ATTACH '${join(scratch, "other.db")}' AS other;`)).rejects.toThrow(
    "not authorized",
  );
  expect(readdirSync(scratch)).not.toContain("other.db");
});

test("a virtual table, as sqlite3 dumps it, is told from its shadow tables", async () => {
  using source = await open(`PRAGMA writable_schema=ON;
    INSERT INTO sqlite_schema (type, name, tbl_name, rootpage, sql)
      VALUES ('table', 'search', 'search', 0, 'CREATE VIRTUAL TABLE search USING fts5(body)');
    CREATE TABLE IF NOT EXISTS 'search_data' (id INTEGER PRIMARY KEY, block BLOB);`);
  expect(readSchema(source.db)).toMatchObject({ tables: [], virtualTables: [{ name: "search" }] });
});

test.each([
  [["2024-07-31"], { format: "YYYY-MM-DD", others: 0 }],
  [["2024-07-31T09:30:00.123456+00:00"], { format: "YYYY-MM-DDTHH:mm:ss.SSSSSS+00:00", others: 0 }],
  [["03.04.2024 09:30", "31.07.2024 10:00", "soon"], { format: "DD.MM.YYYY HH:mm", others: 1 }],
  [["03/04/2024", "07/31/2024"], { format: "MM/DD/YYYY", others: 0 }],
  [["03/04/2024", "05/06/2024"], { ambiguous: "03/04/2024" }],
  [["31/07/2024", "30/07/2024", "07/31/2024"], { ambiguous: "31/07/2024" }],
  [["2024-07-31", "Tea", "Milk"], undefined],
  [["1234-56-78"], undefined],
])("the dates %j are found to be %j", (texts, finding) => {
  expect(findDateFormat(texts)).toEqual(finding);
});
