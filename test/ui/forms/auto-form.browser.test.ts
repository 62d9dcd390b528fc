import type { Page } from "playwright-core";
import { describe, expect, test } from "vitest";
import { api } from "../../support/browser/data.ts";
import { boxOf, logged, PLUGINS } from "../../support/browser/lab.ts";
import { button, field, fill, holdRequests, pick } from "../../support/browser/screen.ts";
import { goTo, openBrowser, settled, visit } from "../../support/browser/visit.ts";

const submitted = (page: Page) => async () =>
  (await logged(page).allInnerTexts()).map((line) => JSON.parse(line.replace("submit ", "")));

describe.each(PLUGINS)("with the %s plugin", (plugin) => {
  const lab = `/lab/${plugin}/auto`;

  test("a create form has its defaults, validates, submits parsed values and starts again", async () => {
    const page = await visit(`${lab}/Create`);
    await expect(field(page, "Id")).toBeHidden();
    await expect(field(page, "Plan")).toHaveValue("free");
    expect(await field(page, "Subscribed").isChecked()).toBe(true);
    await fill(page, { Email: "ada@", Age: "-1" });
    await expect(field(page, "Email")).toHaveDescription("Enter an email address");
    await field(page, "Age").press("Enter");
    await expect(field(page, "Name")).toHaveDescription("This is required.");
    await expect(field(page, "Name")).toBeFocused();
    await expect(field(page, "Age")).toHaveDescription("Enter 0 or more.");

    await fill(page, { Name: "Ada", Email: " ada@example.com ", Age: " 36 " });
    await pick(page, "Region", "South");
    await button(page, "Create").click();
    await expect.poll(submitted(page)).toMatchObject([
      {
        name: "Ada",
        email: "ada@example.com",
        age: 36,
        bio: null,
        plan: "free",
        subscribed: true,
        regionId: 2,
      },
    ]);
    await expect(field(page, "Name")).toHaveValue("");
    await expect(field(page, "Region")).toHaveValue("");
  });

  test("one click on the button submits, though leaving a wrong field adds a message above it", async () => {
    const page = await visit(`${lab}/Create`);
    await fill(page, { Age: "many" });
    await button(page, "Create").click({ position: { x: 8, y: 4 } });
    await expect(field(page, "Name")).toHaveDescription("This is required.");
  });

  test("an edit form shows its data and submits only what changed", async () => {
    const page = await visit(`${lab}/Edit`);
    await expect(field(page, "Plan")).toHaveValue("team");
    await expect(button(page, "Save")).toBeDisabled();
    await fill(page, { Age: "" });
    await field(page, "Subscribed").check();
    await button(page, "Save").click();
    await expect.poll(submitted(page)).toEqual([{ age: null, subscribed: true }]);
    await expect(button(page, "Save")).toBeDisabled();
  });

  test("fields, exclude and layout shape the form", async () => {
    const page = await visit(`${lab}/Options`);
    const labels = ["Full name", "Age", "Phone", "Email", "Bio", "Plan", "Subscribed"];
    await expect(page.locator("[data-field] > label")).toHaveTexts(labels);
    await expect(field(page, "Full name")).toHaveAttributes({ placeholder: "As in the passport" });
    await expect(field(page, "Full name")).toHaveDescription("Both names, please.");
    const section = page.getByRole("group", { name: "Reach" });
    await expect(section).toHaveText("How to get in touch.");
    await expect(section.locator("label")).toHaveTexts(["Phone", "Email"]);
    const name = await boxOf(page.locator("[data-field=name]"));
    const age = await boxOf(page.locator("[data-field=age]"));
    expect(age.y).toBe(name.y);
    expect(name.width / age.width).toBeCloseTo(3);

    await fill(page, { "Full name": "Ada" });
    await button(page, "Create").click();
    await expect(field(page, "Full name")).toHaveDescription("Add a family name.");
    await expect(field(page, "Email")).toHaveDescription("We need an address.");
    await fill(page, { "Full name": "Ada Byron", Email: "ada@example.com" });
    await field(page, "Age").click();
    await page.getByRole("radiogroup", { name: "Plan" }).getByRole("radio", { name: "Team" }).check();
    await button(page, "Create").click();
    const given = { name: "Ada Byron", email: "ada@example.com", age: 31, plan: "team", source: "fair" };
    await expect.poll(submitted(page)).toEqual([{ ...given, phone: null, bio: null, subscribed: true }]);
  });

  test("your own react-hook-form instance watches and sets the fields", async () => {
    const page = await visit(`${lab}/OwnInstance`);
    await fill(page, { Name: "Ada" });
    await expect(page.getByText("Ada is on free")).toBeVisible();
    await button(page, "Make fifty").click();
    await expect(field(page, "Age")).toHaveValue("50");
    await button(page, "Create").click();
    await expect.poll(submitted(page)).toMatchObject([{ name: "Ada", age: 50, plan: "free" }]);
  });

  test("given only names and a key, forms build themselves from one request for _meta", async () => {
    const { _key } = await api.create("contacts", { name: "Ada", regionId: 2 });
    const page = await openBrowser({ refusals: [404] });
    const requests: string[] = [];
    page.on("request", (request) => requests.push(request.url()));
    await goTo(page, `${lab}/ByName?key=${_key}`);
    const form = page.getByRole("form", { name: "First" });
    await expect(field(form, "Name")).toHaveValue("Ada");
    await expect(button(page.getByRole("form", { name: "Second" }), "Create")).toBeVisible();
    await fill(form, { Age: "36" });
    await button(form, "Save").click();
    await expect(logged(page)).toHaveTexts([`saved "${_key}"`]);
    expect(await api.get("contacts", _key)).toMatchObject({ name: "Ada", age: 36, regionId: 2 });
    expect(requests.filter((url) => url.endsWith("/_meta"))).toHaveLength(1);

    await goTo(page, `${lab}/ByName?table=nothing`);
    await expect(page.getByRole("alert")).toHaveText('There is no table "nothing"');
  });

  test("what is typed before the script arrives is kept", async () => {
    const page = await openBrowser();
    const release = await holdRequests(page, "**/*.js");
    await page.goto(`${lab}/Edit`, { waitUntil: "commit" });
    await fill(page, { Name: "Early", Bio: "Bird" });
    await field(page, "Plan").selectOption("Free");
    await field(page, "Subscribed").check();
    release();
    await settled(page);
    await button(page, "Save").click();
    await expect
      .poll(submitted(page))
      .toEqual([{ name: "Early", bio: "Bird", plan: "free", subscribed: true }]);
  });
});

test("createResolver validates a form that is written by hand", async () => {
  const page = await visit("/lab/plain/auto/Resolver");
  await fill(page, { Age: "1,000" });
  await button(page, "Create").click();
  await expect(field(page, "Name")).toHaveDescription("This is required.");
  await expect(field(page, "Age")).toHaveDescription("This could be 1000 or 1.000.");
  await fill(page, { Name: "Ada", Age: "36" });
  await button(page, "Create").click();
  await expect.poll(submitted(page)).toEqual([{ name: "Ada", age: 36 }]);
});

test("a plugin's components are used, and plain HTML stands in for the rest", async () => {
  const page = await visit("/lab/plain/auto/OwnPlugin");
  const form = page.getByRole("form", { name: "Own form" });
  const parts = { Name: "own text", Age: "own number", Plan: "own select", Subscribed: "own checkbox" };
  for (const [label, title] of Object.entries(parts))
    await expect(field(form, label)).toHaveAttributes({ title });
  await fill(form, { Name: "Ada", Bio: "Plain" });
  await button(form, "Create it").click();
  await expect.poll(submitted(page)).toMatchObject([{ name: "Ada", bio: "Plain" }]);
});
