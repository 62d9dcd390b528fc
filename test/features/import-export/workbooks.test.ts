import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { read } from "./support/read.ts";
import {
  odsCell,
  odsParts,
  odsRow,
  relations,
  sheetXml,
  xlsx,
  xlsxParts,
  zipped,
} from "./support/workbooks.ts";

const refused = (cause: string) => expect.stringMatching(new RegExp(`^!.*${cause}`));
const SAW = sheetXml([["name"], ["Saw"]]);

describe("a cell of an XLSX file", () => {
  const strings = ["<t>First</t>", "<t/>", "<r><t>東京</t></r><rPh><t>トウキョウ</t></rPh>"];
  test.each([
    ["name", '<c t="inlineStr"><v>8.0</v><is><t>8 mm bit</t></is></c>', "8 mm bit"],
    ["name", '<c t="inlineStr"><v>Only here</v></c>', "Only here"],
    ["name", '<c t="s"><v></v></c>', null],
    ["name", '<c t="s"><v>2</v></c>', "東京"],
    ["name", '<c t="s"><v>3</v></c>', refused("missing from the file")],
    ["stock", '<c t="s"><v>1</v></c>', null],
    ["stock", " ", null],
    ["name", "a_x000D__x000A_b_x005F_x0041_", "a\r\nb_x0041_"],
    ["name", '<c t="inlineStr"><is><t><![CDATA[a<b]]></t></is></c>', "a<b"],
    ["active", '<c t="b"><v>true</v></c>', true],
    ["active", '<c t="b"><v>0</v></c>', false],
    ["name", '<c t="e"><f>1/0</f><v>#DIV/0!</v></c>', "!#DIV/0!"],
    ["name", "<c><f>A1</f><v/></c>", refused("no value")],
    ["name", '<c t="str"><f>A1</f></c>', refused("no value")],
    ["stock", '<c t="str"><f>""</f><v></v></c>', null],
    ["stock", "<c><f>2.3*100</f><v>229.99999999999997</v></c>", 230],
    ["stock", '<c t="str"><f>2.3*100</f><v>229.99999999999997</v></c>', 230],
    ["name", '<c t="str"><f>A1</f><v>1.50</v></c>', "1.50"],
    ["name", "<c><v>9007199254740993</v></c>", "9007199254740993"],
    ["name", "<c><v>4.006381333931E+12</v></c>", "4006381333931"],
    ["name", "<c><v>1.2E+22</v></c>", "12000000000000000000000"],
    ["day", '<c t="d"><v>2024-03-15T00:00:00</v></c>', "2024-03-15"],
    ["moment", '<c t="d"><v>2024-03-15T09:30:00.000</v></c>', "2024-03-15T09:30:00.000Z"],
  ])("for %s, %s", async (field, cell, value) => {
    expect(
      (
        await read(
          xlsx(
            [
              ["id", field],
              [1, cell],
            ],
            { strings },
          ),
        )
      ).values,
    ).toEqual([[1, value]]);
  });

  test.each([
    ["name", "[h]:mm", 2.03125, "48:45"],
    ["name", 46, 0.5, "12:00:00"],
    ["price", "[h]:mm", 2.03125, refused("not a number")],
    ["name", "000\\-000", 12_345, "012-345"],
    ["stock", "000\\-000", 12_345, 12_345],
    ["name", 9, 0.25, "25%"],
    ["price", 9, 0.255, 0.255],
    ["name", 11, 4_006_381_333_931, "4006381333931"],
    ["name", ";;;", 7, "7"],
    ["name", "0.00 EUR", 7.5, "7.5"],
    ["price", "0.00 USD", 7.5, 7.5],
    ["name", "mmm\\-yy", 45_504, "Jul-24"],
    ["day", "mmm\\-yy", 45_504, "2024-07-31"],
    ["day", "mm", 45_504, "2024-07-31"],
    ["name", 14, 45_504, "2024-07-31"],
    ["name", 32, 0.5, "12:00"],
    ["moment", 20, 45_504.5, "2024-07-31T12:00:00.000Z"],
    ["day", 14, 59, "1900-02-28"],
    ["day", 14, 60, refused("no such date")],
    ["day", 14, 0, refused("no such date")],
  ])("for %s, in the format %s", async (field, format, number, value) => {
    const file = xlsx([[field], [`<c s="1"><v>${number}</v></c>`]], { formats: [format] });
    expect((await read(file)).values).toEqual([[value]]);
  });

  test("counts days from 1904 where the workbook does, with a date format or without", async () => {
    const dated = '<c s="1"><v>44042</v></c>';
    const rows = [
      ["day", "name"],
      [dated, '<c s="2"><v>1.5</v></c>'],
      [44_042, dated],
    ];
    const file = xlsx(rows, { formats: ["d mmm yyyy", "[h]:mm"], settings: '<workbookPr date1904="true"/>' });
    expect((await read(file)).values).toEqual([
      ["2024-07-31", "36:00"],
      ["2024-07-31", "31 Jul 2024"],
    ]);
  });

  test("is refused where a program left 0 for a formula that it did not calculate", async () => {
    const sheet = (...results: number[]) =>
      xlsx([["stock"], ...results.map((one) => [`<c><f>B1</f><v>${one}</v></c>`])], {
        settings: '<calcPr fullCalcOnLoad="1"/>',
      });
    expect((await read(sheet(0))).values).toEqual([[refused("no value")]]);
    expect((await read(sheet(0, 5))).values).toEqual([[0], [5]]);
  });
});

describe("the parts of an XLSX file are found", () => {
  const parts = xlsxParts({ Goods: SAW });
  const renamed = (rename: (path: string) => string) =>
    Object.fromEntries(Object.entries(parts).map(([path, xml]) => [rename(path), xml]));
  const at = (target: string, path: string) => ({
    ...renamed((one) => (one === "xl/sheet0.xml" ? path : one)),
    "xl/_rels/workbook.xml.rels": relations([["worksheet", target]]),
  });
  test.each([
    ["with backslashes", renamed((path) => path.replaceAll("/", "\\"))],
    ["in another case", renamed((path) => path.toUpperCase())],
    [
      "at the root, under another name",
      {
        ...renamed((path) => path.replace("xl/", "").replace("workbook", "book")),
        "_rels/.rels": relations([["officeDocument", "/book.xml"]]),
      },
    ],
    ["through ..", at("../data/./one.xml", "data/one.xml")],
    ["with an escaped space", at("my%20sheet.xml", "xl/my sheet.xml")],
    ["with prefixed tags", { ...parts, "xl/sheet0.xml": SAW.replace(/<(\/?)/g, "<$1x:") }],
    ["in UTF-16", { ...parts, "xl/sheet0.xml": new Uint8Array(Buffer.from(`\uFEFF${SAW}`, "utf16le")) }],
  ])("%s", async (_, given) => {
    expect((await read(zipped(given))).values).toEqual([["Saw"]]);
  });

  test.each([
    ["a sheet is missing", at("gone.xml", "xl/other.xml"), "damaged"],
    ["a sheet is cut short", { ...parts, "xl/sheet0.xml": SAW.slice(0, -60) }, "damaged"],
    [
      "it is binary",
      { "_rels/.rels": relations([["officeDocument", "xl/workbook.bin"]]), "xl/workbook.bin": "x" },
      "XLSB",
    ],
    ["it is no workbook", { "notes.txt": "x" }, "no XLSX or ODS workbook"],
  ])("or it is said that %s", async (_, given, cause) => {
    await expect(read(zipped(given))).rejects.toThrow(cause);
  });
});

test("the first visible sheet with data is read, and any other can be named", async () => {
  const other = sheetXml([["name"], ["Axe"]]);
  const file = await zipped(
    xlsxParts({ Chart: "<chartsheet/>", Blank: sheetXml([[" "]]), Hidden: other, Goods: SAW, More: other }),
  );
  expect(await read(file)).toMatchObject({
    values: [["Saw"]],
    name: "Goods",
    sheets: ["Blank", "Goods", "More"],
    hiddenSheets: ["Hidden"],
  });
  expect((await read(file, "sheet=Hidden")).values).toEqual([["Axe"]]);
  await expect(read(file, "sheet=Blank")).rejects.toThrow("The sheet “Blank” is empty.");
  await expect(read(file, "sheet=None")).rejects.toThrow("There are: Blank, Hidden, Goods, More.");
  await expect(read(zipped(xlsxParts({ Blank: sheetXml([]), Hidden: other })))).rejects.toThrow(
    "hidden sheets: Hidden",
  );
});

describe("merged cells", () => {
  test("give their value to each of their rows, and to their first column only", async () => {
    const rows = [
      ["name", "maker", "stock"],
      ["Saw", "Acme", 1],
      ["Axe", "Covered", 2],
      ["Awl", "Borg", 9],
      ["Tall", "Cobalt", 4],
      [],
    ];
    const { values, said } = await read(
      xlsx(rows, { merges: ["B2:B3", "B4:C4", "A5:A6", "B5:B6", "C5:C6"] }),
    );
    expect(values).toEqual([
      ["Saw", "Acme", 1],
      ["Axe", "Acme", 2],
      ["Awl", "Borg", null],
      ["Tall", "Cobalt", 4],
    ]);
    expect(said).toContain("Merged cells");
  });

  test("make one header of two rows, under a merged title", async () => {
    const rows = [
      ["Report"],
      ["name", "Spring", null, "Autumn"],
      [null, "Sold", "Left", "Sold", "Lost"],
      ["Saw", 1, 2, 3, 4],
    ];
    const found = await read(xlsx(rows, { merges: ["A1:E1", "A2:A3", "B2:C2", "D2:E2"] }));
    expect(found).toMatchObject({
      headers: ["name", "Spring Sold", "Left", "Autumn Sold", "Lost"],
      values: [["Saw"]],
    });
  });
});

test("hidden rows and columns are read and pointed out, and the rows can be left out", async () => {
  const cols = '<cols><col min="2" max="2" hidden="1"/></cols>';
  const file = await xlsx(
    [
      ["name", "stock"],
      ["Saw", 1],
      ["Axe", 2],
    ],
    { hidden: [2], cols },
  );
  const found = await read(file);
  expect(found).toMatchObject({
    values: [
      ["Saw", 1],
      ["Axe", 2],
    ],
    hiddenRows: 1,
  });
  expect(found.said).toMatch(/hidden.*stock.*1 row is hidden/s);
  expect((await read(file, "skipHidden=true")).values).toEqual([["Axe", 2]]);
});

test("a note beside the table is named and left out, and a column without a name is offered", async () => {
  const noted = await read(
    xlsx([
      ["Item", "stock"],
      ["Saw", 1, null, "Ask Kim"],
      ["Axe", 2],
    ]),
  );
  expect(noted).toMatchObject({
    headers: ["Item", "stock"],
    values: [[1], [2]],
    said: expect.stringContaining("D2"),
  });
  expect(
    (
      await read(
        xlsx([
          ["name", "stock"],
          ["Saw", 1, "a"],
          ["Axe", 2, "b"],
        ]),
      )
    ).headers,
  ).toEqual(["name", "stock", "Column 3"]);
});

test("a row that sums its own column is a total, whatever it is called", async () => {
  const sum = (range: string, value: number) => `<c><f>SUM(${range})</f><v>${value}</v></c>`;
  const rows = [
    ["name", "stock", "price"],
    ["Saw", 1, sum("B$2:B2", 1)],
    ["Axe", 2, sum("B$2:B3", 3)],
    ["Tools", sum("B2:B3", 3)],
    ["Awl", 5, 8],
  ];
  expect((await read(xlsx(rows))).leftOut).toEqual([{ row: 4, reason: "total", text: "Tools, 3" }]);
});

describe("an ODS file", () => {
  test("has repeats, spaces, comments, errors and covered cells", async () => {
    const number = 'office:value-type="float" office:value="2" table:number-columns-repeated="2"';
    const file = odsParts([
      odsRow(["name", "stock", "price"]),
      odsRow(['<table:table-cell table:number-columns-repeated="16384"/>'], 'table:number-rows-repeated="3"'),
      odsRow(
        [
          'a<text:s text:c="2"/><text:span>b</text:span><text:line-break/>c</text:p><text:p>d',
          odsCell("2", number),
        ],
        'table:number-rows-repeated="2"',
      ),
      odsRow([
        '<table:table-cell table:number-columns-spanned="2"><office:annotation><text:p>Comment</text:p></office:annotation><text:p>Saw</text:p></table:table-cell>',
        "<table:covered-table-cell><text:p>Covered</text:p></table:covered-table-cell>",
        odsCell(
          "#N/A",
          'table:formula="of:=NA()" office:value-type="string" office:string-value="" calcext:value-type="error"',
        ),
      ]),
      odsRow(["<table:table-cell/>"], 'table:number-rows-repeated="1048000"'),
    ]);
    expect((await read(zipped(file))).values).toEqual([
      ["a  b\nc\nd", 2, 2],
      ["a  b\nc\nd", 2, 2],
      ["Saw", null, "!#N/A"],
    ]);
  });

  test("that has a password says so", async () => {
    const manifest = "<manifest:manifest><manifest:encryption-data/></manifest:manifest>";
    await expect(read(zipped({ ...odsParts([]), "META-INF/manifest.xml": manifest }))).rejects.toThrow(
      "password",
    );
  });
});

test.each(["xlsx", "ods"])("a workbook that LibreOffice saved as %s is read as it shows", async (ending) => {
  const found = await read(
    new Uint8Array(readFileSync(new URL(`fixtures/stock.${ending}`, import.meta.url))),
  );
  expect(found).toMatchObject({
    name: "Stock",
    sheets: ["Cover", "Stock", "Staff"],
    hiddenSheets: ["Lists"],
    headerRow: 3,
    hiddenRows: 1,
  });
  expect(found.values).toEqual([
    ["00420", "Acme", 230, 12.5, true, "2024-07-31", "2024-07-31T09:30:00.000Z"],
    ["48:45", "Acme", 2, 0.25, false, "1999-01-02", null],
    ["Müller & Co", "Borg", 3, 1234.5, true, null, null],
  ]);
  expect(found.leftOut.map(({ row, reason }) => `${row} ${reason}`)).toEqual(["7 total", "9 footnote"]);
});
