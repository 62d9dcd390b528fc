import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import type { Source } from "../../cli/adopt/source.ts";
import { xlsx } from "../features/import-export/support/workbooks.ts";
import { load } from "./support/dumps.ts";

function rowsOf({ db }: Source, table: string): unknown[][] {
  return db
    .prepare(`SELECT * FROM ${table} ORDER BY rowid`)
    .all()
    .map((row) => Object.values(row));
}

function columnsOf({ db }: Source, table: string): string[] {
  const columns = db.prepare("SELECT name, type, pk FROM pragma_table_info(?)").all(table);
  return columns.map(({ name, type, pk }) => `${name} ${type}${pk ? " key" : ""}`.toLowerCase());
}

test.each(["xlsx", "ods"])(
  "each sheet of a workbook in %s becomes a table, and the rest is reported",
  async (ending) => {
    const file = readFileSync(new URL(`../features/import-export/fixtures/stock.${ending}`, import.meta.url));
    using source = await load(file, `shop.${ending}`);
    expect(columnsOf(source, "staff")).toEqual([
      "staff_id integer key",
      "full_name text",
      "postcode text",
      "hired date",
      "rate decimal(15,2)",
    ]);
    expect(rowsOf(source, "staff")).toEqual([
      [7, "Kim Lee", "02134", "2020-03-04", 21.5],
      [9, "Sam Roy", "90210", "2021-11-30", 19],
    ]);
    expect(rowsOf(source, "stock")).toEqual([
      [1, "00420", "Acme", 230, 12.5, 1, "2024-07-31", "2024-07-31 09:30:00"],
      [2, "48:45", "Acme", 2, 0.25, 0, "1999-01-02", null],
      [3, "Müller & Co", "Borg", 3, 1234.5, 1, null, null],
    ]);
    expect(source.notTaken.join("\n")).toMatch(
      /Cover.*empty\n.*Lists.*hidden.*\n.*Row 7 .*total.*\n.*Row 9 .*footnote/,
    );
    expect(source.notes.join("\n")).toMatch(/hidden.*I4.*key id is generated.*guessed.*postcode stays text/s);
  },
);

test.each([
  [["1", "-20"], "integer", [1, -20], "whole number"],
  [["$1,234.50", "$3.00"], "decimal(15,2)", [1234.5, 3], "without their “$”"],
  [["1.234,5", "1,234"], "real", [1234.5, 1.234], "decimal comma"],
  [["Yes", "no"], "boolean", [1, 0], "yes or no"],
  [["03/04/2024", "13/04/2024"], "date", ["2024-04-03", "2024-04-13"], "day first"],
  [
    ["2024-01-02 3:04 pm", "2024-01-03"],
    "datetime",
    ["2024-01-02 15:04:00", "2024-01-03 00:00:00"],
    "date and time",
  ],
])("%j becomes %s", async (cells, type, values, note) => {
  using source = await load(`Name,Value\n${cells.map((cell) => `A,"${cell}"`).join("\n")}`, "things.csv");
  expect(columnsOf(source, "things")[2]).toBe(`value ${type}`);
  expect(rowsOf(source, "things").map((row) => row[2])).toEqual(values);
  expect(source.notes.join("\n")).toContain(note);
});

test.each([
  [["171", "0171"], "“0171” in row 3 starts with a zero"],
  [["1", "4006381333931"], "long string of digits"],
  [["0.12345678901234567"], "more digits"],
  [["+4412", "12e3"], "may be a code"],
  [["03/04/2024", "05/04/2024"], "could be 3 Apr 2024 or 4 Mar 2024"],
  [["23-04-17"], "could be 23 Apr 2017 or 17 Apr 2023"],
  [["13/04/2024", "04/13/2024"], "more than one order"],
  [["1,234", "7"], "could be 1234 or 1.234"],
  [["$5", "€5"], "both $ and €"],
  [["1", "2", "n/a"], "“n/a” in row 4 is no number"],
])("%j stays text, and the report says why", async (cells, reason) => {
  using source = await load(`Name,Value\n${cells.map((cell) => `A,"${cell}"`).join("\n")}`, "things.csv");
  expect(rowsOf(source, "things").map((row) => row[2])).toEqual(cells);
  expect(source.notes.find((note) => note.startsWith("things.value stays text"))).toContain(reason);
  expect(source.choices.things.value).toMatchObject({ options: { kind: "text" } });
});

test.each([
  ["Name,ID\nA,5\nB,9", ["name text", "id integer key"]],
  ["Order no,Name\n007,A\n008,B", ["order_no text key", "name text"]],
  ["id,Name\n1,A\n1,B", ["row_id integer key", "id integer", "name text"]],
  ["id,Name\n1,A\n,B", ["row_id integer key", "id integer", "name text"]],
  [
    "Customer ID,Name,name,\n1,A,a,\n2,B,b,",
    ["id integer key", "customer_id integer", "name text", "name2 text"],
  ],
  ["Name,Grid\nA,1\nB,2", ["id integer key", "name text", "grid integer"]],
  ["Saw,12\nAxe,3", ["id integer key", "column_1 text", "column_2 integer"]],
])("the key and columns of %j", async (file, columns) => {
  using source = await load(file, "Orders.csv");
  expect(columnsOf(source, "orders")).toEqual(columns);
  expect(rowsOf(source, "orders")).toHaveLength(2);
});

test("a cell with an error is left empty and reported", async () => {
  using source = await load(
    await xlsx([
      ["Name", "Count"],
      ["Saw", '<c t="e"><v>#N/A</v></c>'],
      ["Axe", 2],
    ]),
    "a.xlsx",
  );
  expect(rowsOf(source, "goods")).toEqual([
    [1, "Saw", null],
    [2, "Axe", 2],
  ]);
  expect(source.notTaken).toEqual([expect.stringMatching(/goods.count.*#N\/A in row 2/)]);
});

test.each([
  ["a.csv", "Name,Count\nSaw,1,2\nAxe,3", "row 2 does not fit"],
  ["a.csv", Buffer.from("Name\n\xd1\xee\xef\xee", "latin1"), "Save it as UTF-8"],
  ["a.xls", Buffer.from("\xd0\xcf\x11\xe0", "latin1"), "old XLS"],
  ["a.xlsx", "PK\x03\x04 and no more", "damaged"],
])("an unreadable %s is refused with its cause", async (name, file, cause) => {
  await expect(load(file, name)).rejects.toThrow(cause);
});
