import { expect, onTestFinished, test } from "vitest";
import { violations } from "../../support/browser/axe.ts";
import { api, unique } from "../../support/browser/data.ts";
import { button, card, column, field, holdRequests, link, pick } from "../../support/browser/screen.ts";
import { goTo, visit } from "../../support/browser/visit.ts";

async function expectColumn(page, header, texts) {
  await expect.poll(async () => (await column(page, header)).allInnerTexts()).toEqual(texts);
}

const options = (page) => page.getByRole("listbox").getByRole("option");

test("rows are found by a reference's label, sorted by it, and follow its changes", async () => {
  const tag = unique("x");
  const regions = [];
  for (const name of ["Zebra", "Éric", "apple"]) {
    regions.push(await api.create("regions", { name: `${name} ${tag}` }));
    await api.create("crates", { name: `São ${regions.length}`, regionId: regions.at(-1).id });
  }
  const page = await visit("/admin/crates");
  await page.getByRole("searchbox").fill(`${tag} sao`);
  await expectColumn(page, "Name", ["São 1", "São 2", "São 3"]);
  await link(page.locator("thead"), "Region").click();
  await expectColumn(page, "Name", ["São 3", "São 2", "São 1"]);
  await api.update("regions", regions[0]._key, { name: `Aardvark ${tag}` });
  await expectColumn(page, "Name", ["São 1", "São 3", "São 2"]);

  await (await column(page, "Region")).first().hover();
  await link(page, `Open Aardvark ${tag}`).click();
  await card(page, `Aardvark ${tag}`).waitFor();
});

test("a filter goes through references, takes several values and alternatives, and its chip can be edited", async () => {
  const tag = unique("x");
  const today = new Date().toISOString().slice(0, 10);
  for (const [name, more] of [
    ["a", { makerId: 1 }],
    ["b", { makerId: 2 }],
    ["c", { packedOn: today }],
    ["d", {}],
  ])
    await api.create("crates", { name: `${name} ${tag}`, ...more });
  const page = await visit(
    `/admin/crates?search=${tag}&fields=name,makerId.regionId&filter[id][gt]=0&sort=id`,
  );
  await expectColumn(page, "Maker › Region", ["North", "South", "", ""]);
  await button(page, "Filter").click();
  await field(page, "Field").selectOption("Maker");
  await field(page, "Of the maker").selectOption("Region");
  await field(page, "Of the region").waitFor();
  await field(page, "Condition").selectOption("is one of");
  await pick(page, "Value", "North");
  await button(page, "Add another value").click();
  await pick(page, "Value", "South");
  await button(page, "Add an alternative").click();
  const second = page.getByRole("group", { name: "Rule 2" });
  await field(second, "Field").selectOption("Packed on");
  await field(second, "Condition").selectOption("is within");
  await field(second, "Period").selectOption("the last 7 days");
  expect(await violations(page)).toEqual([]);
  await button(page, "Add filter").click();
  await expectColumn(
    page,
    "Name",
    ["a", "b", "c"].map((name) => `${name} ${tag}`),
  );

  await button(page, "Maker › Region is one of North, South, or Packed on is within the last 7 days").click();
  await button(page, "Remove 1").click();
  await button(page, "Apply").click();
  await expectColumn(
    page,
    "Name",
    ["b", "c"].map((name) => `${name} ${tag}`),
  );
  await button(page, "ID is over 0").click();
  await expect(field(page, "Value")).toHaveValue("0");
  await page.keyboard.press("Escape");
});

test("a filter for me shows each person their own rows", async () => {
  const page = await visit("/admin/posts", { as: "author" });
  await button(page, "Filter").click();
  await field(page, "Field").selectOption("Author");
  await field(page, "Me, or whoever opens this list").check();
  await button(page, "Add filter").click();
  await button(page, "Author is me").waitFor();
  expect(new URL(page.url()).searchParams.get("filter[authorId][eq]")).toBe("me");
  expect(new Set(await (await column(page, "Author")).allInnerTexts()).size).toBe(1);
});

test("a column of a related record is added, and widths and the first column's place are remembered", async () => {
  const name = unique("Crate");
  await api.create("crates", { name, makerId: 2 });
  const page = await visit(`/admin/crates?search=${name}`);
  await button(page, "Columns").click();
  await field(page, "A column of a related record").selectOption("Maker");
  await field(page, "Of the maker").selectOption("Region");
  await button(page, "Add this column").click();
  await button(page, "Apply").click();
  await expectColumn(page, "Maker › Region", ["South"]);

  const header = page.getByRole("columnheader", { name: "Name", exact: true });
  const width = async () => Math.round((await header.boundingBox()).width);
  const [before, handle] = [await width(), await header.locator(".ledge-column-handle").boundingBox()];
  await page.mouse.move(handle.x + 4, handle.y + 9);
  await page.mouse.down();
  await page.mouse.move(handle.x + 704, handle.y + 9);
  await Promise.all([page.waitForResponse("**/_preferences/*"), page.mouse.up()]);
  await page.reload();
  expect(await width()).toBe(before + 700);
  const first = (await column(page, "ID")).first();
  const { x } = await first.boundingBox();
  await page.locator(".ledge-scroll").evaluate((scroller) => (scroller.scrollLeft = 200));
  expect((await first.boundingBox()).x).toBe(x);
  await page.keyboard.press("Shift");
  await header.locator(".ledge-column-handle").waitFor();
  await link(header, "Name").focus();
  await page.keyboard.down("Alt");
  await page.keyboard.down("Shift");
  await Promise.all([page.waitForResponse("**/_preferences/*"), page.keyboard.press("ArrowRight")]);
  for (const key of ["Shift", "Alt"]) await page.keyboard.up(key);
  expect([await width(), await violations(page)]).toEqual([before + 716, []]);
  await button(page, "Columns").click();
  await button(page, "Reset").click();
  await expect.poll(width).toBeLessThan(before + 700);
});

test("a picker puts an exact key first, loads more, tells namesakes apart, and is narrowed by another field", async () => {
  const region = await api.create("regions", { name: unique("Region") });
  for (const motto of ["Fast", "Cheap"])
    await api.create("makers", { name: "Twin", motto, regionId: region.id });
  const page = await visit("/admin/crates/new");
  await field(page, "Ticket").fill("198");
  await expect(options(page).first()).toHaveText("Ticket 0198");
  const release = await holdRequests(page, "**/api/v1/tickets?*");
  await field(page, "Ticket").fill("98");
  await page.keyboard.press("Enter");
  release();
  await expect(field(page, "Ticket")).toHaveValue("Ticket 0098");
  await expect(page.getByText("This is required.")).toBeHidden();
  await field(page, "Ticket").fill("20");
  await expect(options(page).first()).toHaveText("Ticket 0020");
  await field(page, "Ticket").fill("ticket");
  await expect.poll(() => options(page).count()).toBe(51);
  await options(page).last().scrollIntoViewIfNeeded();
  await expect.poll(() => options(page).count()).toBe(101);
  await page.keyboard.press("Escape");

  await pick(page, "Region", region._label);
  await field(page, "Maker").click();
  await expect
    .poll(() => options(page).allInnerTexts())
    .toEqual(["Twin\nFast", "Twin\nCheap", "Create a new maker"]);
  expect(await violations(page)).toEqual([]);
  await options(page).nth(1).click();

  const room = unique("Room");
  await api.create("shelves", { room, spot: 4, name: `Top of ${room}` });
  await pick(page, "Spot", `Top of ${room}`);
  await expect(field(page, "Room")).toHaveValue(room);
  await field(page, "Name").fill(` ${room} `);
  await button(page, "Save and add another").click();
  await expect(field(page, "Name")).toHaveValue("");
  await expect(field(page, "Name")).toBeFocused();
  expect(await api.get("crates", `?search=${room}`)).toMatchObject([{ name: room, room, spot: 4 }]);
});

test("Back from another table returns to the same place", async () => {
  const page = await visit("/admin/tickets?sort=id");
  const scroller = page.locator(".ledge-scroll");
  while (!(await link(page, "Ticket 0200").count())) {
    await scroller.evaluate((element) => (element.scrollTop += 500));
    await page.waitForTimeout(30);
  }
  await link(page, "Ticket 0200").scrollIntoViewIfNeeded();
  await page.waitForLoadState("networkidle");
  await link(page, "Parcels").click();
  await link(page, "Parcel 001").waitFor();
  await page.goBack();
  await expect
    .poll(async () => Math.abs((await link(page, "Ticket 0200").boundingBox()).y - 450))
    .toBeLessThan(400);
});

test("what a record is already linked to is not offered, also beyond the links that its card shows", async () => {
  const title = unique("tagged");
  const post = await api.create("posts", { title, slug: title, content: "Text" });
  const tags = Array.from({ length: 103 }, (_, at) => ({
    type: "create",
    table: "tags",
    values: { name: `${title} ${at}` },
  }));
  const links = tags.slice(0, 102).map((_, at) => ({
    type: "create",
    table: "post_tags",
    values: { postId: post.id, tagId: { $keyOf: at } },
  }));
  const { commit } = await api.create("_commit", { operations: [...tags, ...links] });
  onTestFinished(() => api.create(`_undo/${commit}`, {}));
  const page = await visit(`/admin/posts/${post._key}`);
  await field(page, "Add tag").fill(title);
  await expect.poll(() => options(page).allInnerTexts()).toEqual([`${title} 102`, `Create tag “${title}”`]);
  await field(page, "Add tag").fill(`${title} 101`);
  await expect.poll(() => options(page).allInnerTexts()).toEqual(["Create a new tag"]);
  await page.keyboard.press("Escape");
});

test("the filter editor and a record's tools fit a phone", async () => {
  const { _key } = await api.create("crates", { name: unique("Crate"), makerId: 1 });
  const page = await visit("/admin/crates?filter[makerId.name][in]=Acme", {
    viewport: { width: 375, height: 700 },
  });
  await button(page, "Maker › Name is one of Acme").click();
  await button(page, "Add another value").waitFor();
  expect(await violations(page)).toEqual([]);
  await page.keyboard.press("Escape");
  await goTo(page, `/admin/crates/${_key}`);
  expect([await page.evaluate(() => document.documentElement.scrollWidth), await violations(page)]).toEqual([
    375,
    [],
  ]);
});
