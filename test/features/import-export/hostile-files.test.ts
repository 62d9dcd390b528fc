import * as fc from "fast-check";
import { expect, test } from "vitest";
import { LedgeError } from "../../../app/ledge/core/schema/errors.ts";
import { read } from "./support/read.ts";
import { odsCell, odsParts, odsRow, sheetXml, xlsx, xlsxParts, zipped } from "./support/workbooks.ts";

const ods = (...rows: string[]) => zipped(odsParts([odsRow(["name"]), ...rows]));
const sheet = (xml: string) =>
  zipped(xlsxParts({ Goods: `<worksheet><sheetData>${xml}</sheetData></worksheet>` }));
const NAME = '<row><c t="str"><v>name</v></c></row>';

/** A file whose directory states another unpacked size for each part. */
async function statingSize(size: number) {
  const bytes = Buffer.from(
    await zipped(xlsxParts({ Goods: sheetXml([["name"], ["x".repeat(200_000)]]) }), 5),
  );
  for (let at = bytes.indexOf("PK\x01\x02"); at >= 0; at = bytes.indexOf("PK\x01\x02", at + 1))
    bytes.writeUInt32LE(size, at + 24);
  return new Uint8Array(bytes);
}

test.each([
  ["unpacks to gigabytes", () => statingSize(2e9), "250 MB"],
  ["unpacks to more than it says", () => statingSize(1000), "damaged"],
  [
    "repeats a row a billion times",
    () => ods(odsRow(["x"], 'table:number-rows-repeated="1000000000"')),
    "1,048,576 rows",
  ],
  [
    "repeats a cell in both directions",
    () =>
      ods(
        odsRow(
          [odsCell("x", 'table:number-columns-repeated="1e99"')],
          'table:number-rows-repeated="1000000"',
        ),
      ),
    "25 million cells",
  ],
  ["has a billion spaces", () => ods(odsRow(['<text:s text:c="1000000000"/>'])), "over 4 MB"],
  [
    "has a huge row number",
    () => sheet(`${NAME}<row r="99999999999"><c><v>1</v></c></row>`),
    "1,048,576 rows",
  ],
  ["has rows out of order", () => sheet(`${NAME}<row r="1"/>`), "damaged"],
  ["nests without end", () => sheet("<a>".repeat(100_000)), "damaged"],
  ["has a tag without end", () => sheet(`<row r="${"1".repeat(5_000_000)}"/>`), "over 4 MB"],
  [
    "uses one long text in every row",
    () =>
      xlsx([["name"], ...Array.from({ length: 300 }, () => ['<c t="s"><v>0</v></c>'])], {
        strings: [`<t>${"x ".repeat(500_000)}</t>`],
      }),
    "250 MB of text",
  ],
  [
    "has one empty sheet after another",
    () =>
      zipped(xlsxParts(Object.fromEntries(Array.from({ length: 21 }, (_, at) => [`S${at}`, sheetXml([])])))),
    "first 20 sheets",
  ],
  ["has a header in the last column", () => sheet('<row><c r="XFD1"><v>1</v></c></row>'), "500 columns"],
  [
    "merges too many cells",
    () => xlsx([["name"]], { merges: Array(200_001).fill("A1:A2") }),
    "200,000 merged",
  ],
])("a workbook that %s is refused", async (_, file, cause) => {
  await expect(read(file())).rejects.toThrow(cause);
});

test("a merge of a whole sheet and a cell in its far corner cost nothing", async () => {
  expect((await read(xlsx([["name"], ["Saw"], ["Covered"]], { merges: ["A2:XFD1048576"] }))).values).toEqual([
    ["Saw"],
  ]);
  const corner = await read(
    sheet(`${NAME}<row r="1048576"><c t="str"><v>Saw</v></c><c r="XFD1048576"><v>1</v></c></row>`),
  );
  expect(corner).toMatchObject({
    values: [["Saw"]],
    said: expect.stringContaining("the end of row 1048576"),
  });
});

// FUZZ_RUNS=2500 searches for longer.
const SETTINGS = { seed: 7, numRuns: Number(process.env.FUZZ_RUNS ?? 100) };
const ODD = [
  "",
  "0",
  "-1",
  "1.5",
  "1e308",
  "NaN",
  "99999999999999999999",
  "A0",
  "ZZZZ9",
  "B9:A1",
  "d",
  "s",
  "e",
  "b",
  "true",
  "[h",
  "0E",
  "PT9e9H",
  "../..",
  "%",
  "<",
  ">",
  '"',
  "&#0;",
  "\0",
  "\n",
  ",",
  ";",
  "__proto__",
  "</row>",
  "<row>",
  "<c>",
];
const edits = fc.array(fc.tuple(fc.nat(), fc.constantFrom(...ODD)), { minLength: 1, maxLength: 4 });

/** Replaces some of a text's values and words, which reaches further than changing its bytes. */
function edited(text: string, changes: [number, string][]): string {
  const pieces = text.split(/((?<=["'>,\n])[^"'<>,\n]+(?=["'<,\n]))/);
  for (const [at, value] of changes) pieces[(at % pieces.length) | 1] = value;
  return pieces.join("");
}

async function isReadOrRefused(file: Parameters<typeof read>[0]): Promise<boolean> {
  return read(file).then(
    () => true,
    (error) => (error instanceof LedgeError && error.problem.status < 500) || Promise.reject(error),
  );
}

const CELLS = [
  ["name", "day", "stock", "moment"],
  [
    '<c r="A2" t="s"><v>0</v></c>',
    '<c s="1"><v>45504</v></c>',
    '<c s="2"><f>SUM(A1:A2)</f><v>1.5</v></c>',
    '<c t="d" s="1"><v>2024-01-01T10:00:00</v></c>',
  ],
  ['<c s="3"><v>12</v></c>', '<c s="2"><v>0.5</v></c>', '<c t="b"><v>1</v></c>'],
];
const XLSX = xlsxParts(
  { Goods: sheetXml(CELLS, { merges: ["D2:D3"] }) },
  { formats: ["d mmm yy", "[h]:mm", "# ?/?"], strings: ["<t>Saw</t>"] },
);
const ODS = odsParts([
  odsRow(["name", "day", "stock"]),
  odsRow(
    [
      odsCell(
        '1<text:s text:c="2"/>',
        'office:value-type="time" office:time-value="PT30H" table:number-rows-spanned="2"',
      ),
      odsCell("x", 'office:value-type="date" office:date-value="2024-01-01"'),
      odsCell("1", 'office:value-type="float" office:value="1" table:number-columns-repeated="2"'),
    ],
    'table:number-rows-repeated="2"',
  ),
]);

test.each([
  ["XLSX", XLSX],
  ["ODS", ODS],
])("an %s file with odd values is read or refused", async (_, parts) => {
  const paths = Object.keys(parts);
  const path = fc.oneof(fc.constantFrom(...paths), fc.constant(paths.at(-1) ?? ""));
  const property = fc.asyncProperty(path, edits, async (one, changes) => {
    expect(await isReadOrRefused(zipped({ ...parts, [one]: edited(parts[one], changes) }))).toBe(true);
  });
  await fc.assert(property, SETTINGS);
});

test("a workbook with damaged bytes is read or refused", async () => {
  const whole = await zipped(XLSX, 5);
  const property = fc.asyncProperty(
    fc.array(fc.tuple(fc.nat(whole.length - 1), fc.nat(255)), { minLength: 1, maxLength: 3 }),
    async (changes) => {
      const bytes = whole.slice();
      for (const [at, byte] of changes) bytes[at] = byte;
      expect(await isReadOrRefused(bytes)).toBe(true);
    },
  );
  await fc.assert(property, SETTINGS);
});

test.each([
  'Title\n\nname,day,price,moment\n"Saw",01/02/03,"1,5",2024-01-01 10:00+02\nAxe,13/02/03,2,\nTotal,,3.5,\n',
  '[{"name":"Saw","day":"2024-01-01","stock":1},{"name":"Axe","price":"1,5"}]',
])("the text %j with odd values is read or refused", async (text) => {
  const property = fc.asyncProperty(edits, async (changes) => {
    expect(await isReadOrRefused(edited(text, changes))).toBe(true);
  });
  await fc.assert(property, SETTINGS);
});
