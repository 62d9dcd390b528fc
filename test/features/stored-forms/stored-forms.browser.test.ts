import { expect, test } from "vitest";
import { violations } from "../../support/browser/axe.ts";
import { api, unique } from "../../support/browser/data.ts";
import { button, card, column, field, fill, heading, link, notice } from "../../support/browser/screen.ts";
import { goTo, PHONE, settled, visit } from "../../support/browser/visit.ts";

const FILE = { name: "plan.txt", mimeType: "text/plain", buffer: Buffer.from("The plan") };

test("an editor builds a form, a visitor answers it, and the answer still reads after the form has changed", async () => {
  const slug = unique("grant");
  const page = await visit("/admin/_/forms", { as: "editor" });
  const preview = page.getByRole("region", { name: "Preview" });
  async function addField(label, type, scope = page) {
    await button(scope, scope === page ? "Add a field" : "Add a column").click();
    await page.keyboard.type(label);
    const settings = page.locator(".ledge-field-list").getByRole("group", { name: label, exact: true });
    await field(settings, "Type").selectOption({ label: type });
    return settings;
  }
  await link(page, "New form").click();
  await fill(page, { Title: slug });
  await addField("Has a team", "Yes or no");
  const team = await addField("Team name", "Text");
  await field(team, "Shown").selectOption({ label: "Has a team is Yes" });
  await field(team, "Required").check();
  await addField("Name", "Text");
  await button(page, "Move Name earlier").click();
  await button(page, "Move Name earlier").press("Enter");
  await button(page, "Add a step").click();
  await addField("Cost", "Number", await addField("Budget", "Table"));
  await addField("Plan", "File");
  await expect(button(preview, "Add a row")).toBeVisible();
  await field(page, "Who may answer").selectOption("public");
  expect(await violations(page)).toEqual([]);
  await button(page, "Save").click();
  await expect(notice(page, "version 1")).toBeVisible();

  const visitor = await visit(`/f/${slug}`, { as: null, ...PHONE });
  await fill(visitor, { Name: "Ada" });
  expect(await field(visitor, "Team name").count()).toBe(0);
  await field(visitor, "Has a team").check();
  await button(visitor, "Next").click();
  await expect(field(visitor, "Team name")).toHaveDescription("This is required.");
  expect(await violations(visitor)).toEqual([]);
  await visitor.keyboard.type("Engines");
  await visitor.keyboard.press("Enter");
  await button(visitor, "Add a row").click();
  await fill(visitor, { Item: "Brass", Cost: "12.5" });
  await visitor.getByLabel("Plan").setInputFiles(FILE);
  await expect(button(visitor, "Remove plan.txt")).toBeVisible();
  await visitor.reload();
  await settled(visitor);
  await expect(button(visitor, "Remove plan.txt")).toBeVisible();
  await button(visitor, "Next").dblclick();
  await expect(visitor.getByText("Engines")).toBeVisible();
  expect(await violations(visitor)).toEqual([]);
  await button(visitor, "Submit").dblclick();
  await expect(heading(visitor, "Thank you")).toBeVisible();

  await button(page, "JSON").click();
  await fill(page, {
    Schema: JSON.stringify({ entity: slug, steps: { only: [{ key: "city", type: "txt" }] } }),
  });
  await expect(preview.getByText("steps.only[0].type")).toBeVisible();
  await fill(page, {
    Schema: JSON.stringify({ entity: slug, steps: { only: [{ key: "city", type: "text" }] } }),
  });
  await button(page, "Save").click();
  await expect(notice(page, "version 2")).toBeVisible();

  await link(page, "Answers").click();
  expect(await (await column(page, "Team name")).allInnerTexts()).toEqual(["Engines"]);
  await page.locator(".ledge-row-link").click();
  const answer = page.getByRole("dialog");
  await expect(answer.getByText("Brass")).toBeVisible();
  expect(await (await page.request.get(await link(answer, "plan.txt").getAttribute("href"))).text()).toBe(
    "The plan",
  );
  expect(await violations(page)).toEqual([]);
  const exported = await (
    await page.request.get(`/api/v1/_export/ledge_answers_${slug}?format=json&labels=true`)
  ).json();
  expect(exported).toMatchObject([
    {
      version: 1,
      name: "Ada",
      has_a_team: true,
      team_name: "Engines",
      budget: [{ item: "Brass", cost: 12.5 }],
      plan_label: "plan.txt",
      city: null,
    },
  ]);
});

test("the example's pitch is answered with a national phone number, a country and a year, and arrives live", async () => {
  const name = unique("Ada");
  const staff = await visit(`/admin/ledge_answers_pitch?q=${name}`);
  const page = await visit("/f/pitch", { as: null, refusals: ["ERR_FAILED"] });
  await fill(page, { "Your name": name, Email: "ada@example.com" });
  await field(page, "Country of Phone").selectOption("GB");
  await field(page, "Phone").pressSequentially("020 7946 0000");
  await field(page, "Country").selectOption({ label: "New Zealand" });
  await button(page, "Next").click();
  await fill(page, { "Working title": "Engines", "Length in words": "4000" });
  await page.getByRole("radio", { name: "Opinion" }).check();
  const year = String(new Date().getFullYear() + 2);
  await field(page, "Year of Draft ready by").selectOption(year);
  await expect(page.getByText("may run in two parts")).toBeVisible();
  expect(await violations(page)).toEqual([]);
  await button(page, "Next").click();
  await page.getByRole("switch").press("Space");
  await button(page, "Next").click();
  // The first answer is lost on its way back, and the retry comes after a reload.
  await page.route("**/_forms/pitch?*", (route) => route.fetch().then(() => route.abort()), { times: 1 });
  await button(page, "Submit").click();
  await expect(page.getByText("could not be reached")).toBeVisible();
  await page.reload();
  await button(page, "Submit").click();
  await expect(heading(page, "Thank you")).toBeVisible();

  await link(staff, name).click();
  await expect(card(staff, name).getByText("New Zealand")).toBeVisible();
  expect(await api.get("ledge_answers_pitch", `?q=${name}`)).toMatchObject([
    { phone: "+442079460000", country: "NZ", minutes: 20, ready_on: `${year}-01-01` },
  ]);
  await goTo(page, "/f/pitch");
  expect(await field(page, "Your name").inputValue()).toBe("");
});
