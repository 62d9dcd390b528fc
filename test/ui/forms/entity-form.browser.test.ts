import type { Page } from "playwright-core";
import { describe, expect, test } from "vitest";
import { api, unique } from "../../support/browser/data.ts";
import { logged, PLUGINS, withProps } from "../../support/browser/lab.ts";
import { answer, button, field, fill, heading, holdRequests, link } from "../../support/browser/screen.ts";
import { visit, type VisitOptions } from "../../support/browser/visit.ts";

const part = (page: Page, name: string) => page.locator(`[data-field=${name}]`);
const state = (page: Page) => field(page, "State");
const inputs = (page: Page) => page.locator("[data-editing=true] > label");

describe.each(PLUGINS)("with the %s plugin", (plugin) => {
  async function visitContact(props: object, options?: VisitOptions) {
    const values = { name: "Ada", pin: "1815", age: 36, source: "web", regionId: 1 };
    const { _key: key } = await api.create("contacts", values);
    return { key, page: await visit(withProps(`/lab/${plugin}/entity/${key}`, props), options) };
  }

  test("mode r only shows, with labels, empty texts and icons", async () => {
    const { page } = await visitContact({ mode: "r" });
    await expect(state(page)).toHaveText('{"editing":false,"isNew":false,"formMode":"r"}');
    const shown = { email: "No address", pin: "Door code\n••••••••", source: "Our site", regionId: "North" };
    for (const [name, text] of Object.entries(shown)) await expect(part(page, name)).toHaveText(text);
    await expect(part(page, "email")).toHaveText("✉");
    await expect(page.locator(".own-field").locator(".own-label, .own-value")).toHaveTexts(["Name", "Ada"]);
    await expect(page.locator("[data-field]").locator("input, button")).toHaveTexts([]);
    await expect(button(page, "Edit")).toBeHidden();
  });

  test("mode w edits every field, by its own type or its column's", async () => {
    const { page } = await visitContact({ mode: "w" });
    await expect(state(page)).toHaveText('{"editing":true,"isNew":false,"formMode":"w"}');
    const types = await page
      .locator("[data-field]")
      .evaluateAll((all) => all.map((one) => one.dataset.fieldType));
    expect(types.join(" ")).toBe(
      "text email tel url password number textarea select select checkbox reference",
    );
    await expect(field(page, "Door code")).toHaveAttributes({ type: "password" });
    await expect(field(page, "Website")).toHaveAttributes({ type: "url" });
    await expect(field(page, "Email")).toHaveAttributes({ placeholder: "name@example.com" });
    await expect(field(page, "Phone")).toBeDisabled();
    await expect(field(page, "Source").getByRole("option")).toHaveTexts(["None", "Fair", "Our site"]);
    await expect(page.locator(".own-input")).toBeVisible();

    await expect(button(page, "Save")).toBeDisabled();
    await fill(page, { Age: "old", Name: "Ada B" });
    await expect(part(page, "age")).toHaveAttributes({ "data-dirty": "true", "data-error": "true" });
    await expect(part(page, "name")).toHaveAttributes({ "data-dirty": "true", "data-error": "false" });
    await fill(page, { Age: " 36", Name: "Ada" });
    await expect(part(page, "age")).toHaveAttributes({ "data-dirty": "false", "data-error": "false" });
    await expect(button(page, "Save")).toBeDisabled();
  });

  test("a click edits one field, and only that is sent", async () => {
    const { page } = await visitContact({});
    await expect(page.getByText("Only looking")).toBeVisible();
    await expect(page.getByText("Now editing")).toBeHidden();
    await button(page, "Age 36").click();
    await button(page, "Name Ada").click();
    await expect(field(page, "Name")).toBeFocused();
    await expect(inputs(page)).toHaveTexts(["Name", "Age"]);
    await expect(page.getByText("Only looking")).toBeHidden();
    await expect(page.getByText("Now editing")).toBeVisible();

    await fill(page, { Name: "Grace" });
    const request = page.waitForRequest((one) => one.method() === "PATCH");
    await field(page, "Name").press("Enter");
    expect((await request).postDataJSON()).toEqual({ name: "Grace", _expect: { name: "Ada" } });
    await expect(logged(page)).toHaveTexts(["start", "stop", 'success "Grace"']);
    await expect(button(page, "Name Grace")).toBeFocused();
  });

  test("editTrigger form opens all fields, and null leaves it to the button, whose Cancel asks first", async () => {
    const { page: whole } = await visitContact({ editTrigger: "form" });
    await button(whole, "Age 36").click();
    await expect(field(whole, "Age")).toBeFocused();
    await expect(whole.locator("[data-editing=false]")).toHaveTexts([]);

    const { page } = await visitContact({ editTrigger: null });
    await expect(button(page, "Age 36")).toBeHidden();
    await button(page, "Edit").click();
    await fill(page, { Name: "Grace" });
    await answer(page, "dismiss", () => button(page, "Cancel").click());
    await expect(field(page, "Name")).toHaveValue("Grace");
    await answer(page, "accept", () => button(page, "Cancel").click());
    await expect(part(page, "name")).toHaveTexts(["Name\nAda"]);
    await expect(logged(page)).toHaveTexts(["start", "stop"]);
  });

  test("only the fields that the rules allow can be edited", async () => {
    const { page } = await visitContact({ mode: "w" }, { as: "author" });
    await expect(inputs(page)).toHaveTexts(["Bio"]);
  });

  test("a new record starts from defaultValues, and is then shown and edited", async () => {
    const name = unique("New");
    const page = await visit(withProps(`/lab/${plugin}/entity`, { defaultValues: { name, age: 20 } }));
    await expect(state(page)).toHaveText('{"editing":true,"isNew":true,"formMode":"rw"}');
    await fill(page, { Bio: "Fresh" });
    await button(page, "Save").click();
    await expect(logged(page)).toHaveTexts([`create "${name}"`, `success "${name}"`]);
    await expect(state(page)).toHaveText('{"editing":false,"isNew":false,"formMode":"rw"}');
    await button(page, "Age 20").click();
    await fill(page, { Age: "21" });
    await button(page, "Save").click();
    await expect(button(page, "Age 21")).toBeVisible();
    await expect(logged(page).filter({ hasText: "create" })).toHaveTexts([`create "${name}"`]);
  });

  test("when the record changes, untouched fields follow, touched ones stay, and a match is clean", async () => {
    const { page, key } = await visitContact({ mode: "w" }, { refusals: [409] });
    await fill(page, { Name: "Mine", Age: "40", Bio: "Mine too" });
    await api.update("contacts", key, { name: "Their name", age: 40, bio: "Their bio", plan: "team" });
    await button(page, "Refresh").click();
    await expect(field(page, "Plan")).toHaveValue("team");
    await expect(page.locator("[data-dirty=true] > label")).toHaveTexts(["Name", "Bio"]);
    await expect(field(page, "Name")).toHaveValue("Mine");

    await button(page, "Save").click();
    const conflict = (label: string) => page.getByRole("group", { name: `Conflict in ${label}` });
    await expect(conflict("Name").getByRole("paragraph")).toHaveTexts(["Mine", "Their name"]);
    await button(conflict("Name"), "Keep yours").click();
    await button(page, "Save").click();
    await expect(field(page, "Bio")).toHaveDescription("Choose which value to keep.");
    await button(conflict("Bio"), "Use theirs").click();
    await expect(field(page, "Bio")).toHaveValue("Their bio");
    await button(page, "Save").click();
    await expect(logged(page)).toHaveTexts(["error 409", 'success "Mine"']);
    expect(await api.get("contacts", key)).toMatchObject({ name: "Mine", age: 40, bio: "Their bio" });
  });

  test("a failed save keeps what was typed, and its error goes with the next edit", async () => {
    const { page } = await visitContact({ mode: "w" }, { refusals: ["ERR_INTERNET_DISCONNECTED"] });
    await fill(page, { Name: "Offline" });
    await page.context().setOffline(true);
    await button(page, "Save").click();
    await expect(page.getByRole("alert")).toHaveText("The server could not be reached.");
    await page.context().setOffline(false);
    await fill(page, { Age: "37" });
    await expect(page.getByRole("alert")).toBeHidden();
    await button(page, "Save").click();
    await expect(logged(page)).toHaveTexts(["error 0", 'success "Offline"']);
  });

  test("a save that times out keeps what was typed", async () => {
    const { page } = await visitContact({ mode: "w", submitTimeoutMs: 50 });
    await holdRequests(page, "**/api/v1/contacts/*");
    await fill(page, { Name: "Slow" });
    await button(page, "Save").click();
    await expect(page.getByRole("alert")).toHaveText("Saving is taking too long");
    await expect(field(page, "Name")).toHaveValue("Slow");
    await expect(button(page, "Save")).toBeEnabled();
  });

  test("what is typed during a save stays, as a new edit", async () => {
    const { page } = await visitContact({});
    const release = await holdRequests(page, "**/api/v1/contacts/*");
    await button(page, "Edit").click();
    await fill(page, { Name: "First" });
    await button(page, "Save").click();
    await expect(button(page, "Save")).toHaveAttributes({ "aria-busy": "true" });
    await fill(page, { Name: "Second" });
    release();
    await expect(logged(page).last()).toHaveText('success "First"');
    await expect(part(page, "name")).toHaveAttributes({ "data-dirty": "true", "data-editing": "true" });
    await expect(field(page, "Name")).toHaveValue("Second");
  });

  test("leaving with unsaved edits asks first", async () => {
    const { page } = await visitContact({ mode: "w" });
    await field(page, "Name").press("x");
    expect(await answer(page, "dismiss", () => page.evaluate(() => location.reload()))).toBe("beforeunload");
    expect(await answer(page, "dismiss", () => link(page, "Leave").click())).toContain("unsaved changes");
    await expect(part(page, "name")).toHaveAttributes({ "data-dirty": "true" });
    await answer(page, "accept", () => link(page, "Leave").click());
    await expect(heading(page, "The team blog")).toBeVisible();
  });
});
