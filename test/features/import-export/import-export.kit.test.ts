import { TextReader, Uint8ArrayWriter, ZipWriter } from "@zip.js/zip.js/lib/zip-core-custom.js";
import { beforeEach, describe, expect, test } from "vitest";
import { clientOf, runOnceIn, sql, traces } from "../../support/client.ts";
import worker from "../../support/kit-worker.ts";
import { dump } from "../../support/kit.ts";
import { as, dryRun, exported, faults, imported, lines, post, withGoods } from "./support/goods.ts";

const bytesOf = (text) => Uint8Array.from(text, (letter) => letter.charCodeAt(0));
const utf16 = (text) =>
  new Uint8Array(Uint16Array.from(`\uFEFF${text}`, (letter) => letter.charCodeAt(0)).buffer);

withGoods();

describe("a file as people save it gives what the clean one gives", () => {
  const CLEAN =
    'name,code,price,stock,active,day\nMüller,0171,1234.5,1200,true,2024-07-31\n"Two\nlines",B,-0.5,3,false,2024-03-04\n';
  const VALUES = [
    { name: "Müller", code: "0171", price: 1234.5, stock: 1200, active: true, day: "2024-07-31" },
    { name: "Two\nlines", code: "B", price: -0.5, stock: 3, active: false, day: "2024-03-04" },
  ];
  const GERMAN =
    'Name;Product code;Unit price (EUR);Stock;Active;Day\r\nMüller;0171;1.234,50 EUR;1.200;ja;31.07.2024\r\n"Two\r\nlines";B;-0,50;3;nein;04.03.2024\r\n';
  const oneByOne = (text) =>
    ReadableStream.from(Array.from(new TextEncoder().encode(text), (byte) => Uint8Array.of(byte)));
  test.each([
    ["clean", CLEAN],
    ["with a byte-order mark", `\uFEFF${CLEAN}`],
    ["in Windows-1252, with semicolons and decimal commas", bytesOf(GERMAN)],
    ["in UTF-16, with tabs", utf16(CLEAN.replaceAll(",", "\t"))],
    ["sent a byte at a time", () => oneByOne(CLEAN)],
    ["with a letter split between two pieces", `${"\n".repeat(65_536 - 34)}${CLEAN}`],
    ["with a sep= line", `sep=|\n${CLEAN.replaceAll(",", "|")}`],
    ["with old Mac line ends", CLEAN.replaceAll("\n", "\r")],
    [
      "under a title, with empty rows and columns",
      'Goods, as of today\n\n NAME , Code,price,stock,active,day,,\n,,,\nMüller,0171,1234.5,1200,true,2024-07-31,,\n  \n"Two\nlines",B,-0.5,3,false,2024-03-04,,\n,,,,',
    ],
    [
      "with currency signs, brackets and month-first dates",
      'name,code,price,stock,active,day\nMüller,0171,"$1,234.50","1,200",Yes,7/31/24\n"Two\nlines",B,($0.50),3.0,N,3/4/24',
    ],
    [
      "with serial dates and month names",
      CLEAN.replace("2024-07-31", "45504").replace("2024-03-04", "4-Mar-2024"),
    ],
    ["as JSON", JSON.stringify(VALUES)],
    ["as the API's JSON", JSON.stringify({ data: VALUES.map((row) => ({ ...row, _key: "1" })), next: null })],
    ["as JSON lines", VALUES.map((row) => JSON.stringify(row)).join("\n")],
  ])("%s", async (_, file) => {
    const found = await dryRun(typeof file === "function" ? file() : file);
    expect(found).toMatchObject({ created: 2, updated: 0, unchanged: 0, errors: [], questions: [] });
    expect(found.preview).toEqual(VALUES);
  });
});

test("a workbook is read as Excel writes it, with shared strings, rich text, styles and formulas", async () => {
  const strings = ["Goods", "name", "code", "price", "active", "day"].map((text) => `<t>${text}</t>`);
  const richText = '<r><t>Mü</t></r><r><rPr><b/></rPr><t xml:space="preserve">ller &amp; Co</t></r>';
  const shared = (place, index) => `<c r="${place}" t="s"><v>${index}</v></c>`;
  const parts = {
    "workbook.xml": '<workbook><sheets><sheet name="Goods" sheetId="1" r:id="rId1"/></sheets></workbook>',
    "_rels/workbook.xml.rels": `<Relationships>
      <Relationship Id="rId1" Type="relationships/worksheet" Target="worksheets/sheet1.xml"/>
      <Relationship Id="rId2" Type="relationships/styles" Target="styles.xml"/>
      <Relationship Id="rId3" Type="relationships/sharedStrings" Target="sharedStrings.xml"/></Relationships>`,
    "sharedStrings.xml": `<sst><si>${[...strings, `${richText}<rPh><t>guide</t></rPh>`].join("</si><si>")}</si></sst>`,
    "styles.xml": `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="0000"/>
      <numFmt numFmtId="165" formatCode="[$-407]d. mmm yyyy;@"/><numFmt numFmtId="166" formatCode="0.0 &quot;a day&quot;"/></numFmts>
      <cellStyleXfs><xf numFmtId="0"/></cellStyleXfs>
      <cellXfs>${[0, 14, 164, 165, 166].map((id) => `<xf numFmtId="${id}"/>`).join("")}</cellXfs></styleSheet>`,
    "worksheets/sheet1.xml": `<worksheet><sheetData><row r="1">${shared("A1", 0)}</row>
      <row r="3">${["A3", "B3", "C3", "D3", "E3"].map((place, index) => shared(place, index + 1)).join("")}</row>
      <row r="4">${shared("A4", 6)}<c r="B4" s="2"><v>171</v></c><c r="C4" s="4"><f>5/2</f><v>2.5</v></c>
        <c r="D4" t="b"><v>1</v></c><c r="E4" s="1"><v>45504</v></c></row>
      <row r="5">${shared("A5", 0)}<c r="D5" t="b"><v>0</v></c><c r="E5" s="3"><v>367</v></c></row></sheetData></worksheet>`,
  };
  const zip = new ZipWriter(new Uint8ArrayWriter(), { useWebWorkers: false });
  await Promise.all(Object.entries(parts).map(([path, xml]) => zip.add(`xl/${path}`, new TextReader(xml))));
  expect(await dryRun(await zip.close())).toMatchObject({
    errors: [],
    preview: [
      { name: "Müller & Co", code: "0171", price: 2.5, active: true, day: "2024-07-31" },
      { name: "Goods", code: null, price: null, active: false, day: "1901-01-01" },
    ],
  });
});

test("an ambiguous column is asked about, never guessed, and never skipped", async () => {
  const file = 'name,day,price\nA,03/04/2024,"1,234"\nB,05/05/2024,7';
  const found = await dryRun(file);
  expect(faults(found)).toEqual(["2 price", "2 day"]);
  expect(found.questions.map(({ choices }) => choices.map(({ label }) => label))).toEqual([
    ["1234", "1.234"],
    ["3 Apr 2024", "4 Mar 2024"],
  ]);
  expect(await imported(file, "skipErrors=true")).toMatchObject({
    status: "failed",
    error: expect.stringContaining("is ambiguous"),
  });
  const answered = await dryRun("", `upload=${found.upload}&spelling[day]=mdy&spelling=comma`);
  expect(answered.preview[0]).toEqual({ name: "A", day: "2024-03-04", price: 1.234 });
  expect((await post("", `upload=${found.upload}`, as.author)).status).toBe(404);
  expect(
    (await dryRun(`name,day\n${lines(1200, (n) => `A,${n < 1200 ? "03" : "13"}/04/2024`)}`)).preview[0].day,
  ).toBe("2024-04-03");
});

test.each([
  ["", 422, "empty"],
  ['name\n"Open', 422, "never closed in row 2"],
  [bytesOf("name\n\xd1\xee\xef\xee"), 422, "not UTF-8"],
  [bytesOf("name\nM\xc3\xbcller\nM\xfcller"), 422, "mixes UTF-8"],
  ['[{"name":"A"},', 422, "not valid JSON after 1 item"],
  ["[1]", 422, "Item 1"],
  [bytesOf("PK\x03\x04 and no more"), 422, "damaged"],
  [bytesOf("\xd0\xcf\x11\xe0"), 415, "old XLS"],
  [new Uint8Array(64).fill(1), 415, "not a CSV"],
  ["colour,weight\nred,1", 422, "No column of the file"],
])("the unreadable file %# is refused with its cause", async (file, status, cause) => {
  expect((await post(file)).json).toMatchObject({ status, detail: expect.stringContaining(cause) });
});

test("a request that is too large, misspelt or not allowed is refused at once", async () => {
  const tooLarge = await as.admin.send("POST", "/api/v1/_import/goods", "name", {
    "content-length": "100000001",
  });
  const answers = [
    tooLarge,
    await post("name", "dryrun=true"),
    await post("name", "", as.reader),
    await post("name", "", clientOf(worker)),
  ];
  expect(answers.map(({ status }) => status)).toEqual([413, 400, 403, 401]);
  expect((await dryRun(bytesOf("name\n\xd1\xee\xef\xee"), "encoding=windows-1251")).preview).toEqual([
    { name: "Сопо" },
  ]);
});

test("rows are matched by key, also behind a byte-order mark, or by a unique field", async () => {
  await sql(
    "insert into goods (id, name, product_code, price) values (1, 'One', 'A', 1), (2, 'Two', 'B', 2)",
  );
  const before = await traces();
  expect(await dryRun("\uFEFFid,name\n1,One\n2,Second\n,Third\n9,Ninth")).toMatchObject({
    created: 2,
    updated: 1,
    unchanged: 1,
    match: ["id"],
  });
  expect(await traces()).toEqual(before);
  expect((await imported("code,price,name\nB,,Two\nC,3,Three")).output).toMatchObject({
    created: 1,
    updated: 1,
  });
  expect(await sql("select id, price from goods")).toEqual([
    { id: 1, price: 1 },
    { id: 2, price: null },
    { id: 3, price: 3 },
  ]);
  const mapped = await dryRun("Title,Stock count,name\nA,1,B", "map[Title]=name");
  expect(mapped.columns).toMatchObject([
    { field: "name" },
    { field: null, suggested: "stock", type: "number" },
    { field: null },
  ]);
});

test("references go by key or by label, to stored rows and to the file's own", async () => {
  const ids = async (cells) => {
    const found = await dryRun(`name,Supplier\n${cells.map((cell) => `A,${cell}`).join("\n")}`);
    return [found.preview.map(({ supplierId }) => supplierId), faults(found)];
  };
  expect(await ids([1, 1984, 7])).toEqual([[1, 1984], ["4 supplierId"]]);
  expect(await ids(["ACME", 2, "Twin", 1984])).toEqual([
    [1, 2],
    ["4 supplierId", "5 supplierId"],
  ]);

  const tree = `name,parent,owner\nLeaf,Branch,author@example.com\nBranch,Root,\nRoot,,\n${lines(1000, (n) => `Filler ${n},,`)}\nFar,Leaf,`;
  expect((await imported(tree)).status).toBe("completed");
  expect(
    await sql(
      "select group_concat(c.name || '<' || p.name) as links from goods c join goods p on p.id = c.parentId",
    ),
  ).toEqual([{ links: "Branch<Root,Leaf<Branch,Far<Leaf" }]);
  expect(faults(await dryRun("name,parent\nHen,Egg\nEgg,Hen")).toSorted()).toEqual([
    "2 parentId",
    "3 parentId",
  ]);
});

test("every row passes the rules of a form", async () => {
  const { id } = as.author.user;
  await sql(
    "insert into goods (id, name, ownerId) values (1, 'Mine', ?), (2, 'Theirs', null), (3, 'Also mine', ?)",
    id,
    id,
  );
  const file = `id,name,stock,ownerId\n1,Renamed,,${id}\n2,Taken,,\n3,Also mine,5,${id}\n,New,,${id}\n,Orphan,,\n50,Chosen key,,${id}`;
  const found = await dryRun(file, "", as.author);
  expect([found.created, found.updated, faults(found)]).toEqual([
    1,
    1,
    ["3 null", "4 stock", "6 null", "7 id"],
  ]);
});

describe("a file with bad rows", () => {
  const BAD = {
    3: ",c3,1",
    500: "Negative,c500,-1",
    501: "Negative,c501,-2",
    1100: "Repeat,c1,1",
    1101: "Short",
    1102: "=Word,c1102,many",
  };
  const file = `name,code,stock\n${lines(1200, (n) => BAD[n] ?? `Good ${n},c${n},1`)}`;

  test("writes nothing by default", async () => {
    const run = await imported(file);
    expect(run).toMatchObject({
      status: "failed",
      error: expect.stringMatching(/^6 rows cannot be imported, so nothing was written. Row 4, name/),
    });
    expect(faults(run.output)).toEqual([
      "4 name",
      "501 stock",
      "502 stock",
      "1101 code",
      "1102 null",
      "1103 stock",
    ]);
    expect(await sql("select * from goods")).toEqual([]);
    expect((await as.admin.post("_actions/retryRun", { key: run.id })).json.detail).toContain(
      "its own input",
    );
  });

  test("can skip them, gives them back, and is undone as a unit", async () => {
    const run = await imported(file, "skipErrors=true");
    expect(run.output).toMatchObject({ created: 1194, refused: 6, writtenThrough: 1201 });
    const { text } = await as.admin.page(`/api/v1/_runs/${run.id}/refused`);
    expect(text.split("\r\n")).toHaveLength(8);
    expect(text).toContain(`\r\n1103,"stock: ""many"" is not a number.",'=Word,c1102,many\r\n`);
    expect((await as.author.page(`/api/v1/_runs/${run.id}/refused`)).status).toBe(404);
    expect(await sql("select count(*) as n from ledge_commits where run_id = ?", run.id)).toEqual([{ n: 2 }]);
    await runOnceIn(as.admin, (await as.admin.post(`_undo/${run.id}`)).data.id);
    expect(await sql("select * from goods")).toEqual([]);
  });
});

test("when a later commit fails, the run says exactly what was written, and a retry finishes it", async () => {
  await sql(
    "create trigger full before insert on goods when new.name = 'Row 1001' and exists (select 1 from goods where name = 'Row 1') begin select raise(abort, 'Full'); end",
  );
  const failed = await imported(`name\n${lines(1002, (n) => `Row ${n}`)}`);
  expect(failed).toMatchObject({
    status: "failed",
    error: "Full",
    output: { created: 1000, writtenThrough: 1001 },
  });
  await sql("drop trigger full");
  await as.admin.post("_actions/retryRun", { key: failed.id });
  expect((await runOnceIn(as.admin, failed.id, ["completed"])).output.created).toBe(1002);
  expect(await sql("select count(*) as n, count(distinct name) as names from goods")).toEqual([
    { n: 1002, names: 1002 },
  ]);
});

describe.each(["csv", "xlsx", "json"])("an export as %s", (format) => {
  const TEXTS = [
    "0123",
    "=1+1",
    "+4412",
    "-5",
    "@a",
    "'=quoted",
    " padded ",
    'a,"b";\tc\nd',
    "_x0041_ <&>\u0001",
    "😀",
    "1E5",
    "TRUE",
  ];
  beforeEach(async () => {
    const more = {
      price: -5,
      cost: 1.234,
      stock: "9007199254740993",
      active: false,
      day: "1899-12-31",
      moment: "2024-07-31T10:00:00.123Z",
      size: "extra_large",
      extras: { a: [1, "x"] },
      photo: "AP8=",
      supplierId: 2,
    };
    const rows = [
      ...TEXTS.map((name) => ({ name, day: "2024-03-04", extras: name })),
      { name: "Everything", ...more, parentId: 1 },
    ];
    await as.admin.post("_commit", {
      operations: rows.map((values) => ({ type: "create", table: "goods", values })),
    });
  });

  test("changes nothing when it is imported again, and fills an empty table with the same", async () => {
    const [before, { bytes }] = [await dump("goods"), await exported(`format=${format}&labels=true`)];
    expect(await dryRun(bytes)).toMatchObject({ unchanged: 13, created: 0, updated: 0, errors: [] });
    await sql("delete from goods");
    expect((await imported(bytes)).error).toBeNull();
    expect(await dump("goods")).toEqual(before);
  });

  test("holds only what the role's list shows", async () => {
    await sql("update goods set supplierId = 1, cost = 77");
    const { columns, rows } = await dryRun(
      (await exported(`format=${format}&labels=true&filter[id][gt]=10`, as.reader)).bytes,
    );
    expect(rows).toBe(2);
    expect(columns.map(({ header }) => header)).not.toContain("cost");
    expect(columns.map(({ example }) => example)).not.toContain("Acme");
    expect((await exported(`format=${format}&fields=cost`, as.reader)).status).toBe(400);
  });
});

test("in CSV, text that a spreadsheet would run or round is marked as text, and a number is not", async () => {
  await sql("insert into goods (name, price) values ('0123', -5), ('=1+1', 1), ('+4412', 2), ('Plain', 3)");
  const { text, headers } = await exported("fields=name,price&sort=price");
  expect(text).toBe("name,price\r\n'0123,-5\r\n'=1+1,1\r\n'+4412,2\r\nPlain,3\r\n");
  expect(headers.get("content-disposition")).toBe('attachment; filename="goods.csv"');
});
