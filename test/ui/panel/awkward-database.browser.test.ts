import { readFileSync } from "node:fs";
import { DatabaseSync } from "node:sqlite";
import type { Page } from "playwright-core";
import { afterAll, describe, expect, test } from "vitest";
import { api, literalRows, openDatabase } from "../../support/browser/data.ts";
import { button, card, field, fill, link, notice, pick, row } from "../../support/browser/screen.ts";
import { goTo, SCRIPTING, visit } from "../../support/browser/visit.ts";

const source = new DatabaseSync(":memory:");
source.exec(readFileSync("test/fixtures/awkward.sql", "utf8"));
afterAll(() => source.close());

const TABLES = ["ports", "ships", "crew members", "order", "order lines", "ship_ports"];

/** The rows that are not in the source, and those of the source that are gone. Each journey ends with none. */
function differences() {
  using db = openDatabase();
  return TABLES.flatMap((table) => {
    const [now, before] = [literalRows(db, table), literalRows(source, table)];
    return [
      ...before.filter((one) => !now.includes(one)).map((one) => `- ${one}`),
      ...now.filter((one) => !before.includes(one)).map((one) => `+ ${one}`),
    ];
  });
}

async function open(page: Page, text: string) {
  await row(page, text).getByRole("link").click();
  await expect(page.getByRole("dialog")).toBeVisible();
}

async function submit(page: Page, label: "Create" | "Save" | "Delete") {
  await button(page, label).click();
  await expect(notice(page, `${label.slice(0, -1)}ed`).last()).toBeVisible();
  await expect(page.getByRole("dialog")).toHaveTexts([]);
}

async function remove(page: Page, text: string) {
  await open(page, text);
  await link(page, "Delete…").click();
  await submit(page, "Delete");
  await expect(row(page, text)).toBeHidden();
}

describe.each(SCRIPTING)("$scripting", ({ javaScriptEnabled }) => {
  test("a port with an odd key is refused at its fields, then created, edited and deleted", async () => {
    const page = await visit("/admin/ports", { javaScriptEnabled, refusals: [422] });
    await link(page, "New port").click();
    await fill(page, { Code: "../x y?", Opened: "03/04/2024", Notes: "One\nTwo" });
    await button(page, "Create").click();
    await expect(field(page, "Name")).toHaveDescription("This is required.");
    await expect(field(page, "Opened")).toHaveDescription("could be 3 April or 4 March");
    await fill(page, { Name: "DOVER", Opened: " 3 April 2024 " });
    await button(page, "Create").click();
    await expect(field(page, "Name")).toHaveDescription("Another port already has this name.");
    await expect(field(page, "Notes")).toHaveValue("One\nTwo");
    await fill(page, { Name: "Calais" });
    await submit(page, "Create");

    await open(page, "Calais");
    await expect(page.getByRole("textbox", { name: "Code" })).toBeHidden();
    await fill(page, { Name: "Ostend" });
    await submit(page, "Save");
    expect(differences()).toEqual(["+ '../x y?', 'Ostend', '2024-04-03', 'One\nTwo'"]);
    await remove(page, "Ostend");
    expect(differences()).toEqual([]);
  });

  test.each([
    ["ports", "Newhaven", "Name"],
    ["ships", "Petrel", "Name"],
    ["crew members", "Tomás O'Neill", "Full name"],
    ["order", "Choir", "Group"],
  ])("renaming a row of %s, %s, changes no other byte", async (table, name, label) => {
    const page = await visit(`/admin/${table}`, { javaScriptEnabled });
    await link(page, name).click();
    await fill(page, { [label]: "Renamed" });
    await submit(page, "Save");
    const [before = "", ...after] = differences();
    expect(after).toEqual([`+${before.slice(1).replace(name.replace("'", "''"), "Renamed")}`]);
    await link(page, "Renamed").click();
    await fill(page, { [label]: name });
    await submit(page, "Save");
    expect(differences()).toEqual([]);
  });

  test("a row of the join table is created, moved and deleted, and its siblings stay", async () => {
    const page = await visit("/admin/ship_ports/new", { javaScriptEnabled });
    await pick(page, "Ship", "Petrel");
    await pick(page, "Port code", "Überlingen");
    await submit(page, "Create");
    expect(differences()).toEqual(["+ 1, '100% ü?#'"]);
    await open(page, "Überlingen");
    await pick(page, "Port code", "Dover");
    await submit(page, "Save");
    expect(differences()).toEqual(["+ 1, 'DOV'"]);
    await remove(page, "Dover");
    expect(differences()).toEqual([]);
  });

  test("a line with a composite key meets the database's CHECK, and goes with its order", async () => {
    const page = await visit("/admin/order/new", { javaScriptEnabled, refusals: [422] });
    await fill(page, { Group: "Rowers", Total: " 1 234,5 ", Departs: "2025-03-01 07:45" });
    await pick(page, "From", "Åbo");
    await submit(page, "Create");
    await goTo(page, "/admin/order lines/new");
    await pick(page, "Order", "Rowers");
    await fill(page, { Item: "a,b/c", Quantity: "100" });
    await button(page, "Create").click();
    await expect(field(page, "Quantity")).toHaveAttributes({ "aria-invalid": "true" });
    await fill(page, { Quantity: "3" });
    await submit(page, "Create");
    await open(page, "a,b/c");
    await fill(page, { Quantity: "8" });
    await submit(page, "Save");
    // The journey with JavaScript has used key 4, and a deleted row's key is never given again.
    const key = javaScriptEnabled ? 4 : 5;
    expect(differences()).toEqual([
      `+ ${key}, 'Rowers', 'a/b', 'open', 1234.5, NULL, '2025-03-01T07:45:00.000Z', NULL`,
      `+ ${key}, 'a,b/c', 8`,
    ]);

    await goTo(page, `/admin/order/${key}`);
    await link(page, "Delete…").click();
    await expect(card(page, "Delete this order?")).toHaveText("This also deletes 1 order line.");
    await submit(page, "Delete");
    expect(differences()).toEqual([]);
  });

  test("a blob is uploaded, outlasts a refused save, and is downloaded and removed", async () => {
    const page = await visit("/admin/ships/2", { javaScriptEnabled, refusals: [422] });
    const buffer = Buffer.from([0, 255, 13, 10]);
    await field(page, "Flag").setInputFiles({ name: "flag.bin", mimeType: "image/png", buffer });
    await fill(page, { Draught: "deep" });
    await button(page, "Save").click();
    await expect(field(page, "Draught")).toHaveDescription("Enter a number");
    await fill(page, { Draught: "4.5" });
    await submit(page, "Save");
    expect(differences()[1]).toBe("+ 2, 'Skua', 3, 'a/b', -9223372036854775808, 4.5, 0, X'00FF0D0A'");
    await link(page, "Skua").click();
    const download = page.waitForEvent("download");
    await page.getByRole("link", { name: "Download" }).click();
    expect(readFileSync(await (await download).path())).toEqual(buffer);
    await page.getByText("Remove").click();
    await submit(page, "Save");
    expect(differences()).toEqual([]);
  });

  test("a port that is in use is not deleted, and the card says what uses it", async () => {
    const page = await visit("/admin/ports", { javaScriptEnabled });
    await open(page, "Åbo");
    await link(page, "Delete…").click();
    const question = card(page, "Delete this port?");
    await expect(question).toHaveText("It is still used by 1 order and 1 ship.");
    await expect(button(question, "Delete")).toBeHidden();
    await link(question, "Cancel").click();
    await expect(question).toBeHidden();
    await expect(field(page, "Name")).toHaveValue("Åbo");
    expect(differences()).toEqual([]);
  });

  test("a row that its own table refers to can be tried, and the refusal says what uses it", async () => {
    const page = await visit("/admin/crew members/1/delete", { javaScriptEnabled, refusals: [409] });
    const question = card(page, "Delete this crew member?");
    await button(question, "Delete").click();
    await expect(question.getByRole("alert")).toHaveText("1 crew member");
    expect(differences()).toEqual([]);
  });

  test("a view and a table with no key can only be read", async () => {
    const page = await visit("/admin", { javaScriptEnabled });
    for (const [table, text] of Object.entries({ logbook: "off the scale", "order totals": "large" })) {
      await goTo(page, `/admin/${table}`);
      await expect(page.getByRole("link", { name: /^New/ })).toBeHidden();
      await open(page, text);
      await expect(page.getByRole("dialog")).toHaveText(text);
      await expect(page.getByRole("textbox")).toHaveTexts([]);
      await expect(button(page, "Save")).toBeHidden();
      await expect(link(page, "Delete…")).toBeHidden();
    }
  });
});

test("without JavaScript, a conflict shows both values, and saving again keeps yours", async () => {
  const { _key } = await api.create("contacts", { name: "Before", phone: "111" });
  const page = await visit(`/admin/contacts/${_key}`, { javaScriptEnabled: false, refusals: [409] });
  await api.update("contacts", _key, { name: "Their name", phone: "222" });
  await fill(page, { Name: "My name", Bio: "Typed" });
  await button(page, "Save").click();
  await expect(page.getByRole("group", { name: "Conflict in Name" })).toHaveText("Their name");
  await expect(field(page, "Name")).toHaveValue("My name");
  await submit(page, "Save");
  expect(await api.get("contacts", _key)).toMatchObject({ name: "My name", phone: "222", bio: "Typed" });
});
