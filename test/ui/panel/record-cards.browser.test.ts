import { expect, test } from "vitest";
import { api, openDatabase, unique } from "../../support/browser/data.ts";
import { answer, button, card, field, fill, link, notice, pick, row } from "../../support/browser/screen.ts";
import { goTo, PHONE, SCRIPTING, visit } from "../../support/browser/visit.ts";

test.each([
  ["a laptop", {}],
  ["a phone", PHONE],
])(
  "on %s, missing rows are created from pickers two levels deep, with nothing typed lost",
  async (_on, screen) => {
    const [maker, region] = [unique("Maker"), unique("Region")];
    const { _key } = await api.create("samples", { name: "Rope" });
    const page = await visit(`/admin/samples/${_key}`, screen);
    await fill(page, { Nickname: "Typed first", Maker: maker });
    await page.getByRole("option", { name: `Create maker “${maker}”` }).click();

    const makerCard = card(page, "New maker");
    await expect(field(makerCard, "Name")).toHaveValue(maker);
    await expect(field(makerCard, "Name")).toBeFocused();
    await fill(makerCard, { Motto: "Typed second", Region: region });
    await expect(page.getByRole("option", { name: `Create region “${region}”` })).toBeVisible();
    await page.keyboard.press("Enter");
    await button(card(page, "New region"), "Create").click();

    await expect(field(makerCard, "Region")).toHaveValue(region);
    await expect(field(makerCard, "Region")).toBeFocused();
    await button(makerCard, "Create").click();
    await expect(field(page, "Maker")).toHaveValue(maker);
    await button(page, "Save").click();
    await expect(notice(page, "Saved Rope.")).toBeVisible();

    const sample = await api.get("samples", _key);
    expect(sample).toMatchObject({ nickname: "Typed first", _labels: { makerId: maker } });
    expect(await api.get("makers", JSON.stringify(sample.makerId))).toMatchObject({
      motto: "Typed second",
      _labels: { regionId: region },
    });
  },
);

test("a picker works by keyboard, and giving up on a search or a new row keeps its value", async () => {
  const { _key } = await api.create("samples", { name: "Twine", makerId: 1 });
  const page = await visit(`/admin/samples/${_key}`);
  const picker = field(page, "Maker");
  await picker.selectText();
  await picker.pressSequentially("bolt");
  await expect(page.getByRole("listbox").getByRole("option")).toHaveTexts([
    "Bolt & Sons",
    "Create maker “bolt”",
  ]);
  await picker.press("Enter");
  await expect(picker).toHaveValue("Bolt & Sons");

  await picker.fill("Nobody");
  await picker.press("Escape");
  await picker.press("Tab");
  await expect(picker).toHaveValue("Bolt & Sons");

  await picker.fill("Nobody");
  await page.getByRole("option", { name: "Create maker" }).click();
  await fill(card(page, "New maker"), { Motto: "Unsaved" });
  await answer(page, "dismiss", () => page.keyboard.press("Escape"));
  await answer(page, "accept", () => button(card(page, "New maker"), "Cancel").click());
  await expect(card(page, "New maker")).toBeHidden();
  await expect(picker).toHaveValue("Bolt & Sons");
});

test("two browsers merge different fields, and choose between values of the same field", async () => {
  const { _key } = await api.create("contacts", { name: "Ada" });
  const first = await visit(`/admin/contacts/${_key}`);
  const second = await visit(`/admin/contacts/${_key}`, { refusals: [409] });
  const third = await visit(`/admin/contacts/${_key}`, { as: "author" });
  await fill(second, { Name: "Second's name", Source: "Second's source" });
  await pick(second, "Region", "South");
  await fill(first, { Name: "First's name", Age: "36" });
  await pick(first, "Region", "North");
  await button(first, "Save").click();
  await expect(notice(first, /Saved/)).toBeVisible();
  await fill(third, { Bio: "Third's bio" });
  await button(third, "Save").click();
  await expect(notice(third, /Saved/)).toBeVisible();

  await button(second, "Save").click();
  const conflict = (label: string) => second.getByRole("group", { name: `Conflict in ${label}` });
  await expect(conflict("Region").getByRole("paragraph")).toHaveTexts(["South", "North"]);
  await expect(field(second, "Name")).toBeFocused();
  await button(conflict("Name"), "Keep yours").click();
  await button(conflict("Region"), "Use theirs").click();
  await expect(field(second, "Region")).toHaveValue("North");
  await button(second, "Save").click();
  await expect(notice(second, /Saved/)).toBeVisible();
  expect(await api.get("contacts", _key)).toMatchObject({
    name: "Second's name",
    age: 36,
    bio: "Third's bio",
    source: "Second's source",
    regionId: 1,
  });
});

test("Esc and Back ask before losing edits, also after an earlier save; the delete card does not", async () => {
  const name = unique("Guarded");
  const { _key } = await api.create("contacts", { name });
  const page = await visit(`/admin/contacts/${_key}`);
  await fill(page, { Age: "1" });
  await page.keyboard.press("Control+Enter");
  await expect(card(page, name)).toBeHidden();

  await link(page, name).click();
  await expect(field(page, "Age")).toHaveValue("1");
  await fill(page, { Age: "2" });
  await answer(page, "dismiss", () => page.keyboard.press("Escape"));
  await link(page, "Delete…").click();
  await expect(card(page, "Delete this contact?")).toBeVisible();
  await page.goBack();
  await expect(card(page, "Delete this contact?")).toBeHidden();
  await answer(page, "dismiss", () => page.evaluate(() => history.back()));
  await page.waitForURL(`**/contacts/${_key}`);
  await expect(field(page, "Age")).toHaveValue("2");

  await link(page, "Delete…").click();
  await button(page, "Delete").click();
  await expect(notice(page, `Deleted ${name}.`)).toBeVisible();
  await expect(row(page, name)).toBeHidden();
});

test("a save after the sign-in has ended says so, and keeps the edits", async () => {
  const { _key } = await api.create("contacts", { name: "Ada" });
  const page = await visit(`/admin/contacts/${_key}`, { refusals: [401] });
  await fill(page, { Bio: "An hour of typing" });
  await page.context().clearCookies();
  await button(page, "Save").click();
  await expect(page.getByRole("alert")).toHaveText("You are signed out.");
  await expect(field(page, "Bio")).toHaveValue("An hour of typing");
});

test.each(SCRIPTING)(
  "a secret is kept unless it is typed anew, and a blob's picture is shown $scripting",
  async ({ javaScriptEnabled }) => {
    const photo = "R0lGODlhAQABAIAAAAAAAP///yH5BAEAAAAALAAAAAABAAEAAAICRAEAOw==";
    const { id, name } = await api.create("lockers", { name: unique("Locker"), code: "1234", photo });
    using db = openDatabase();
    const stored = () => db.prepare("select name, code from lockers where id = ?").get(id);
    const page = await visit(`/admin/lockers/${id}?fields=name,photo`, { javaScriptEnabled });
    await page.getByRole("img", { name: "Photo" }).waitFor();
    await row(page, name).locator("img").waitFor();
    expect(await field(page, "Code").getAttribute("autocomplete")).toBe("new-password");
    await field(page, "Name").fill("Top");
    await button(page, "Save").click();
    await expect.poll(stored).toEqual({ name: "Top", code: "1234" });
    await notice(page, /Saved/).waitFor();
    await goTo(page, `/admin/lockers/${id}`);
    await field(page, "Code").fill("9876");
    await button(page, "Save").click();
    await expect.poll(stored).toEqual({ name: "Top", code: "9876" });
  },
);
