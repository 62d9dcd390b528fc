import type { Page } from "playwright-core";
import { expect, inject, test } from "vitest";
import { ZONE_COOKIE } from "../../../app/ledge/core/schema/calendar.ts";
import { violations } from "../../support/browser/axe.ts";
import { api, newUser, unique } from "../../support/browser/data.ts";
import { logged, withProps } from "../../support/browser/lab.ts";
import { deploy, FAILING, failure, reload } from "../../support/browser/outage.ts";
import { cookieOf, signIn } from "../../support/browser/people.ts";
import {
  answer,
  button,
  card,
  field,
  fill,
  holdRequests,
  link,
  notice,
} from "../../support/browser/screen.ts";
import { goTo, openBrowser, settled, visit, type VisitOptions } from "../../support/browser/visit.ts";

const restored = (page: Page) => notice(page, "were restored");
const stored = (page: Page) => page.evaluate(() => JSON.stringify(localStorage));

async function openContact(options?: VisitOptions) {
  const { _key: key } = await api.create("contacts", { name: unique("Ada"), source: "fair" });
  const path = `/admin/contacts/${key}`;
  return { key, path, page: await visit(path, { fresh: true, ...options }) };
}

async function setCookie(page: Page, cookie: string) {
  const [name = "", value = ""] = cookie.split("=");
  await page.context().addCookies([{ name, value, url: inject("app").origin }]);
}

async function newTab(page: Page, path: string) {
  const tab = await page.context().newPage();
  await goTo(tab, path);
  return tab;
}

test("a restored draft says so, and goes when it is discarded, left on purpose or saved", async () => {
  const { page, path } = await openContact();
  await fill(page, { Source: "Unsaved" });
  await reload(page);
  await expect(field(page, "Source")).toHaveValue("Unsaved");
  expect(await violations(page)).toEqual([]);
  await button(restored(page), "Discard").click();
  await expect(field(page, "Source")).toHaveValue("fair");
  await expect.poll(() => stored(page)).not.toContain("Unsaved");

  await fill(page, { Source: "Unsaved" });
  await answer(page, "accept", () => link(page, "Cancel").click());
  await expect.poll(() => stored(page)).not.toContain("Unsaved");

  await goTo(page, path);
  await fill(page, { Source: "Unsaved" });
  await expect.poll(() => stored(page)).toContain("Unsaved");
  await button(page, "Save").click();
  await expect(page.getByRole("dialog")).toBeHidden();
  expect(await stored(page)).not.toContain("Unsaved");
});

test("a colleague's change under a draft is a conflict, however often the page reloads", async () => {
  const { page, key } = await openContact();
  await fill(page, { Source: "Mine", Age: "30" });
  await reload(page, async () => {
    await api.update("contacts", key, { source: "Theirs", bio: "Added" });
    await page.reload();
  });
  const conflict = page.getByRole("group", { name: "Conflict in Source" });
  await expect(conflict).toHaveText("Theirs");
  await reload(page);
  await button(page, "Save").click();
  await expect(field(page, "Source")).toHaveDescription("Choose which value to keep.");
  expect(await api.get("contacts", key)).toMatchObject({ source: "Theirs", age: null });
  await button(conflict, "Keep yours").click();
  await button(page, "Save").click();
  await expect(notice(page, /Saved/)).toBeVisible();
  expect(await api.get("contacts", key)).toMatchObject({ source: "Mine", age: 30, bio: "Added" });
});

test("a new record survives with its staged rows and the row that is open", async () => {
  const name = unique("Region");
  const page = await visit("/admin/regions/new", { fresh: true });
  await fill(page, { Name: name });
  await button(page, "Add maker").click();
  const maker = page.getByRole("group", { name: "New maker" });
  await fill(maker, { Name: `${name} staged` });
  await button(maker, "Done").click();
  await button(page, "Add maker").click();
  await fill(maker, { Name: `${name} open` });
  await reload(page);
  await expect(field(maker, "Name")).toHaveValue(`${name} open`);
  await button(page, "Create").click();
  await expect(notice(page, `Created ${name}.`)).toBeVisible();
  expect(await api.get("makers", `?q=${name}&sort=name`)).toMatchObject([
    { name: `${name} open`, _labels: { regionId: name } },
    { name: `${name} staged`, _labels: { regionId: name } },
  ]);
  await expect.poll(() => stored(page)).not.toContain(name);
});

test("a restored change to a related row does not overwrite a colleague's, and can be discarded", async () => {
  const region = await api.create("regions", { name: unique("Region") });
  const { _key } = await api.create("makers", { name: "Smith", regionId: region.id });
  const page = await visit(`/admin/regions/${region._key}`, { fresh: true, refusals: [409] });
  await button(page, "Edit Smith").click();
  await fill(page, { Motto: "Mine" });
  await button(page, "Done").click();
  await api.update("makers", _key, { motto: "Theirs" });
  await reload(page);
  await button(page, "Save").click();
  await expect(failure(page, "Maker.")).toBeVisible();
  expect(await api.get("makers", _key)).toMatchObject({ motto: "Theirs" });
  await button(restored(page), "Discard").click();
  await expect(page.getByRole("cell", { name: "Theirs" })).toBeVisible();
  await expect.poll(() => stored(page)).not.toContain("Mine");
});

test("a create whose answer was lost is not made twice by its restored draft", async () => {
  const name = unique("Ada");
  const page = await visit("/admin/contacts/new", FAILING);
  await fill(page, { Name: name });
  await page.route("**/_commit", (route) => route.fetch().then(() => route.abort()), { times: 1 });
  await button(page, "Create").click();
  await expect(failure(page, "could not be reached")).toBeVisible();
  await reload(page);
  await expect(restored(page)).toBeVisible();
  await button(page, "Create").click();
  await expect(notice(page, `Created ${name}.`)).toBeVisible();
  expect(await api.get("contacts", `?q=${name}`)).toHaveLength(1);
});

test("the card of an action or a picker has its draft when it is opened again", async () => {
  const { page } = await openContact();
  const rename = () => button(page.getByRole("dialog"), "Rename").click();
  await rename();
  await fill(page, { "New name": "Unsaved" });
  await reload(page);
  await rename();
  await expect(field(page, "New name")).toHaveValue("Unsaved");
  await button(card(page, "Rename"), "Rename").click();
  await expect(notice(page, "Renamed.")).toBeVisible();
  await expect.poll(() => stored(page)).not.toContain("Unsaved");

  await goTo(page, "/admin/samples/new");
  async function create(typed: string) {
    await fill(page, { Maker: typed });
    await page.getByRole("option", { name: `Create maker “${typed}”` }).click();
  }
  await create("Nobody");
  await fill(page, { Motto: "Unsaved" });
  await reload(page);
  await create("No one");
  await expect(field(page, "Motto")).toHaveValue("Unsaved");
  await answer(page, "accept", () => page.keyboard.press("Escape"));
  await expect.poll(() => stored(page)).not.toContain("Unsaved");
});

test("the form builder keeps its draft", async () => {
  const page = await visit("/admin/_/forms/new", { fresh: true });
  const schema = JSON.stringify({ entity: "Unsaved", steps: { only: [{ key: "city", type: "text" }] } });
  await button(page, "JSON").click();
  await fill(page, { Schema: schema });
  await reload(page);
  await expect(restored(page)).toBeVisible();
  await button(page, "JSON").click();
  await expect(field(page, "Schema")).toHaveValue(schema);
});

test("an owner's form opens on its draft, never stores a password, and can opt out", async () => {
  const { _key } = await api.create("contacts", { name: "Ada" });
  const path = `/lab/plain/entity/${_key}`;
  const page = await visit(path, { fresh: true });
  await button(page, "Edit").click();
  await fill(page, { "Door code": "open-sesame", Bio: "Unsaved" });
  await reload(page);
  await expect(field(page, "Bio")).toHaveValue("Unsaved");
  expect(await stored(page)).not.toContain("open-sesame");
  await answer(page, "accept", () => link(page, "Leave").click());
  await expect.poll(() => stored(page)).not.toContain("Unsaved");

  await goTo(page, withProps(path, { mode: "w", draftKey: false }));
  await fill(page, { Bio: "Unsaved" });
  await reload(page);
  expect(await stored(page)).not.toContain("Unsaved");
});

test("a draft outlasts its session, and no other user sees it, even in the page that is open", async () => {
  const { _key } = await api.create("contacts", { name: "Ada", bio: "Saved" });
  const page = await visit(withProps(`/lab/joy/entity/${_key}`, { mode: "w" }), { fresh: true });
  await fill(page, { Bio: "Private" });
  await setCookie(page, await cookieOf("author"));
  await button(page, "Refresh").click();
  await expect(field(page, "Bio")).toHaveValue("Saved");
  await reload(page);
  await fill(page, { Bio: "The author's" });
  await expect(restored(page)).toBeHidden();
  await setCookie(page, await cookieOf("admin"));
  await reload(page);
  await expect(field(page, "Bio")).toHaveValue("Private");
});

test("a draft waits while an expired session leads to the sign-in page", async () => {
  const { _key } = await api.create("contacts", { name: "Ada" });
  const path = withProps(`/lab/joy/entity/${_key}`, { mode: "w" });
  const page = await visit(path, { fresh: true, refusals: [401] });
  await fill(page, { Bio: "Unsaved" });
  await page.context().clearCookies({ name: (await cookieOf("admin")).split("=")[0] });
  await button(page, "Refresh").click();
  await page.waitForURL("**/login?*");
  await setCookie(page, await cookieOf("admin"));
  await goTo(page, path);
  await expect(field(page, "Bio")).toHaveValue("Unsaved");
});

test("a cell's editor has its draft when it is opened again, until Esc gives it up", async () => {
  const name = unique("Ada");
  await api.create("contacts", { name });
  const page = await visit(`/admin/contacts?q=${name}`, { fresh: true });
  await link(page, name).press("F2");
  await fill(page, { Name: "Unsaved" });
  await reload(page);
  await link(page, name).press("F2");
  await expect(field(page, "Name")).toHaveValue("Unsaved");
  await field(page, "Name").press("Escape");
  await expect.poll(() => stored(page)).not.toContain("Unsaved");
});

test("a form with no table keeps a draft under its draftKey, until it is submitted", async () => {
  const { _key: key } = await api.create("contacts", { name: "Ada" });
  const path = withProps("/lab/joy/primitives/Named", { params: { key }, draftKey: "rename" });
  const page = await visit(path, { fresh: true });
  await fill(page, { "New name": "Unsaved" });
  await reload(page);
  await expect(field(page, "New name")).toHaveValue("Unsaved");
  await button(page, "Save").click();
  await expect(logged(page)).toHaveTexts(["renamed"]);
  await reload(page);
  expect(await stored(page)).not.toContain("Unsaved");
});

test("an admin who views as someone sees neither their draft nor the admin's own", async () => {
  const [author, admin] = [await newUser("author"), await newUser("admin")];
  const { page, path } = await openContact({ as: author.who });
  await fill(page, { Bio: "The author's" });
  await setCookie(page, await cookieOf(admin.who));
  await reload(page);
  await fill(page, { Bio: "The admin's" });
  await reload(page, () => page.goto(`/admin/ledge_users/${author.key}`));
  await reload(page, () => button(page, "View as this user").click());
  await goTo(page, path);
  await fill(page, { Bio: "Viewing" });
  await expect(restored(page)).toBeHidden();
  await reload(page, () => button(page, "Stop viewing").click());
  await goTo(page, path);
  await expect(field(page, "Bio")).toHaveValue("The admin's");
});

test("signing out removes every draft, and a tab that is still open does not put its own back", async () => {
  const { who } = await newUser("admin");
  const { page, path } = await openContact({ as: who });
  await fill(page, { Source: "Private" });
  const other = await newTab(page, "/f/pitch");
  await fill(other, { "Your name": "Private" });
  await goTo(other, "/admin");
  await reload(other, () => button(other, "Sign out").click());
  await page.waitForURL("**/login?*");
  expect(await stored(other)).not.toContain("Private");
  await setCookie(page, await signIn(who));
  await goTo(page, path);
  await fill(page, { Bio: "New" });
  await expect(field(page, "Source")).toHaveValue("fair");
});

test("each tab keeps its own draft, and a new tab takes over that of one that has left", async () => {
  const { page, path } = await openContact();
  await fill(page, { Source: "First tab" });
  const second = await newTab(page, path);
  await fill(second, { Bio: "Second tab" });
  await Promise.all([reload(page), reload(second)]);
  await expect(field(page, "Source")).toHaveValue("First tab");
  await expect(field(page, "Bio")).toHaveValue("");
  await expect(field(second, "Bio")).toHaveValue("Second tab");
  await expect(field(second, "Source")).toHaveValue("fair");
  await reload(second, () => second.goto("/admin"));
  await expect(field(await newTab(page, path), "Bio")).toHaveValue("Second tab");
});

test.each([
  ["full", "Storage.prototype.setItem = () => { throw new DOMException('Full', 'QuotaExceededError'); }"],
  ["refused", "Object.defineProperty(window, 'localStorage', { get() { throw new Error('Refused'); } })"],
])("where storage is %s, the form says so, Reload asks first, and saving works", async (_, script) => {
  const { page, key } = await openContact(FAILING);
  await page.addInitScript(script);
  await reload(page);
  await fill(page, { Source: "Unsaved" });
  await expect(notice(page, "cannot keep a draft")).toBeVisible();
  await deploy(page);
  await page.keyboard.press("Control+k");
  expect(await answer(page, "dismiss", () => button(page, "Reload").click())).toBe("beforeunload");
  await button(page, "Save").click();
  await expect(notice(page, /Saved/)).toBeVisible();
  expect(await api.get("contacts", key)).toMatchObject({ source: "Unsaved" });
});

test("a stored form opens a draft in the earlier layout, passes over a damaged one, and can discard", async () => {
  const page = await visit("/f/pitch", { as: null, fresh: true });
  await page.evaluate(() => {
    const draft = { step: "", texts: { "text name": "Ada" }, at: Date.now(), once: "a-key" };
    localStorage.setItem("ledge.draft.pitch.", JSON.stringify(draft));
    localStorage.setItem("ledge.draft.damaged", "{");
  });
  await reload(page);
  await expect(field(page, "Your name")).toHaveValue("Ada");
  await button(restored(page), "Discard").click();
  await expect(field(page, "Your name")).toHaveValue("");
  await expect.poll(() => stored(page)).not.toMatch(/Ada|damaged/);
});

test("a form that is the first page in a new zone shows and saves that zone, and shifts no time", async () => {
  // In New York this time comes twice, so it cannot be read back from its text.
  const moment = "2024-11-03T05:30:00.000Z";
  const { _key } = await api.create("samples", { name: "Clock", moment });
  const page = await openBrowser({ timezoneId: "America/New_York", fresh: true });
  async function arrive() {
    await setCookie(page, `${ZONE_COOKIE}=Asia%2FTokyo`);
    await goTo(page, `/admin/samples/${_key}`);
    await expect(field(page, "Moment")).toHaveDescription("In America/New York time.");
  }
  async function save(texts: Record<string, string>) {
    await fill(page, texts);
    await button(page, "Save").click();
    await expect(notice(page, /Saved/)).toBeVisible();
    return (await api.get("samples", _key)).moment;
  }
  await arrive();
  await expect(field(page, "Moment")).toHaveValue("2024-11-03 01:30");
  expect(await save({ Nickname: "Untouched" })).toBe(moment);
  await arrive();
  expect(await save({ Moment: "2025-01-10 09:00" })).toBe("2025-01-10T14:00:00.000Z");
});

test("a time that was typed under the old zone's name stays the same moment", async () => {
  const page = await openBrowser({ timezoneId: "America/New_York", fresh: true });
  await setCookie(page, `${ZONE_COOKIE}=Asia%2FTokyo`);
  const release = await holdRequests(page, "**/*.js");
  await page.goto("/admin/samples/new", { waitUntil: "commit" });
  await fill(page, { Moment: "2025-01-10 23:00" });
  release();
  await settled(page);
  await expect(field(page, "Moment")).toHaveValue("2025-01-10 09:00");
});
