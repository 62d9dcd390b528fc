import { expect, test } from "vitest";
import { violations } from "../../support/browser/axe.ts";
import { api, unique } from "../../support/browser/data.ts";
import { button, card, field, fill, notice, row } from "../../support/browser/screen.ts";
import { goTo, visit } from "../../support/browser/visit.ts";

test("Undo says first that a mail cannot be taken back", async () => {
  const title = unique("Mailed");
  const { _key } = await api.create("posts", { title, slug: `mailed-${Date.now()}`, content: "Text" });
  const page = await visit(`/admin/posts/${_key}`, { as: "editor" });
  await button(card(page, title), "Publish").click();
  await button(card(page, "Publish"), "Publish").click();
  await button(notice(page, "Published."), "Undo").click();
  const question = card(page, "Undo this?");
  await expect(question).toHaveText("This change sent mail. That cannot be taken back");
  expect([(await api.get("posts", _key)).published, await violations(page)]).toEqual([true, []]);
  await button(question, "Undo anyway").click();
  await expect(notice(page, "Undone.")).toBeVisible();
  expect((await api.get("posts", _key)).published).toBe(false);
  await api.delete("posts", _key);
});

test("restoring a row that an action deleted offers to undo the whole action", async () => {
  const name = unique("Depot");
  const { _key } = await api.create("units", { name });
  const page = await visit(`/admin/units/${_key}`, { refusals: [404] });
  await button(card(page, name), "Replace").click();
  await expect(notice(page, "Replace: done.")).toBeVisible();
  await goTo(page, "/admin/_/trash/units");
  await button(row(page, name), "Restore").click();
  await expect(card(page, "Undo this?")).toHaveText("one of 2 changes made by Replace");
  await button(page, "Undo them all").click();
  await expect(notice(page, "Undone.")).toBeVisible();
  expect((await api.get("units", _key)).name).toBe(name);
});

test("a change that is final offers no Undo", async () => {
  const page = await visit("/admin/receipts/new");
  await fill(page, { Name: unique("Receipt") });
  await button(page, "Create").click();
  await expect(notice(page, "Created")).toBeVisible();
  expect(await button(page, "Undo").count()).toBe(0);
});

test("in a tree, a row's picker offers neither the row nor what is under it", async () => {
  const prefix = unique("Unit");
  const add = (name, parent) => api.create("units", { name: `${prefix} ${name}`, parentId: parent?.id });
  const middle = await add("middle", await add("top"));
  await add("bottom", middle);
  await add("other");
  const page = await visit(`/admin/units/${middle._key}`);
  await field(page, "Parent").fill(prefix);
  await expect(page.getByRole("option").filter({ hasNotText: "Create" })).toHaveTexts([
    `${prefix} top`,
    `${prefix} other`,
  ]);
});
