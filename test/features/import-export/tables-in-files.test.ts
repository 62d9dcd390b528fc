import { describe, expect, test } from "vitest";
import { read } from "./support/read.ts";

describe("the header", () => {
  test.each([
    ["beside an index column", ",Part,Count\n0,Saw,12\n1,Axe,3", 1],
    ["of one column beside an index", ",Part\n0,Saw\n1,Axe", 1],
    ["above a value that names a field", "Part,State\nSaw,gone\nAxe,active\nAwl,gone", 1],
    ["above such a value after an empty row", "Part,State\nSaw,gone\n\nAxe,active\nAwl,gone", 1],
    ["above such a value in one column", "State\ngone\nactive\ngone", 1],
    ["above a row with a separator too many", "Part\nSaw, large\nAxe\nAwl", 1],
    ["under a title", "Our parts\nPart,Count\nSaw,1", 2],
    ["of one column under a title", "Our parts\nname\nSaw", 2],
    ["under a title that names a field", "Stock\n\nname,Colour,Size\nSaw,red,2", 3],
    ["under labels and their values", "Name:,Kim\nDate:,2024-01-05\n\nname,Count\nSaw,1", 4],
    ["under a row of groups", "Part,Figures,Figures\nname,stock,price\nSaw,1,2", 2],
    ["of years under a title", "Sales\nRegion,2023,2024\nNorth,1,2", 2],
  ])("is found %s", async (_, file, row) => {
    expect((await read(file)).headerRow).toBe(row);
  });

  test("can be chosen, or be absent", async () => {
    const file = "name,stock\nPart,Count\nSaw,1";
    expect(await read(file, "headerRow=2&map[Part]=name")).toMatchObject({
      headers: ["Part", "Count"],
      values: [["Saw"]],
    });
    expect((await read("Saw,1\nAxe,2", "headerRow=0&map[Column 1]=name")).values).toEqual([["Saw"], ["Axe"]]);
    expect((await read(`${"x\n".repeat(50)}name\nSaw`, "headerRow=51")).values).toEqual([["Saw"]]);
    await expect(read(file, "headerRow=9")).rejects.toThrow("Row 9 is empty");
    await expect(read(file, "headerRow=1001")).rejects.toThrow("from 0 to 1000");
  });
});

describe("rows that are no records", () => {
  const TOP = "name,stock\nSaw,1\nAxe,2\n";
  test.each([
    ["Total,3\n\nCounted in May", ["4 total", "6 footnote"]],
    ["Gesamt:,99", ["4 total"]],
    ["Total (2 parts),3\nAverage,1.5", ["4 total", "5 total"]],
    [",3", ["4 total"]],
    ["Acme total,3\nAwl,4\nBit,1\nSubtotal,5\nGrand total,8", ["4 total", "7 total", "8 total"]],
    ["* Without returns,\nSource: stocktaking, May", ["4 footnote", "5 footnote"]],
    ["name,stock\nAwl,4", ["4 header"]],
    ["Total,7\nShell,4", []],
    ["Total Recall,7", []],
    ["Awl,3", []],
    ["Awl,", []],
    ["\nAwl,\nBit,4", []],
  ])("%j", async (rest, found) => {
    expect((await read(TOP + rest)).leftOut.map(({ row, reason }) => `${row} ${reason}`)).toEqual(found);
  });

  test("are imported only when asked for", async () => {
    const file = `${TOP}Total,3\n\nCounted in May`;
    expect(await read(file)).toMatchObject({
      values: [
        ["Saw", 1],
        ["Axe", 2],
      ],
      said: expect.stringMatching(/Row 4 .*total.*Row 6 .*footnote/),
    });
    expect((await read(file, "keepRows=6")).values.at(-1)).toEqual(["Counted in May", null]);
    expect((await read(file, "keepRows=all")).values).toHaveLength(4);
    await expect(read(file, "keepRows=last")).rejects.toThrow("keepRows");
  });

  test("are not a record called Total whose key happens to be a sum", async () => {
    expect((await read("id,name\n1,Shell\n2,Esso\n3,Total")).leftOut).toEqual([]);
  });

  test("are not a short last row, which is refused", async () => {
    expect((await read(`${TOP}Awl`)).values[2][0]).toContain("This row has 1 cell");
  });
});

describe("dates", () => {
  const days = async (cells: string, query = "") => {
    const { values, questions } = await read(`day\n${cells.replaceAll(" ", "\n")}`, query);
    return questions[0]?.choices.map(({ value }) => value) ?? values.flat();
  };
  test.each([
    ["23-04-17 23-10-01", "", ["dmy", "ymd"]],
    ["01/02/03", "", ["dmy", "mdy", "ymd"]],
    ["23-04-17 23-10-01", "spelling=ymd", ["2023-04-17", "2023-10-01"]],
    ["23-04-17", "spelling[day]=dmy", ["2017-04-23"]],
    ["23.04.17 01.10.99", "", ["2017-04-23", "1999-10-01"]],
    ["07/31/24 03/04/24", "", ["2024-07-31", "2024-03-04"]],
    ["99-04-17", "", ["1999-04-17"]],
    // One mistyped day must not turn a whole column round.
    ["15/03/24 31/02/24", "", ["dmy", "ymd"]],
    ["15/03/24 31/02/24", "spelling=dmy", ["2024-03-15", expect.stringMatching(/^!/)]],
  ])("%s with %j", async (cells, query, found) => {
    expect(await days(cells, query)).toEqual(found);
  });

  test.each(["09:30:00+00", "11:30:00.000+02", "04:30-05", "15:00:00+05:30", "09:30:00 GMT"])(
    "a time at %s has its zone",
    async (time) => {
      expect(await read(`moment\n2024-03-15 ${time}`, "zone=Asia/Tokyo")).toMatchObject({
        values: [["2024-03-15T09:30:00.000Z"]],
        notes: [],
      });
    },
  );
});

test.each(["<html><table><tr><td>name", '<?xml version="1.0"?>\n<Workbook>'])(
  "%j is not taken for CSV",
  async (file) => {
    await expect(read(file)).rejects.toThrow("HTML or XML");
  },
);
