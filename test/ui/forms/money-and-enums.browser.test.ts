import { describe, expect, test } from "vitest";
import { violations } from "../../support/browser/axe.ts";
import { api, unique } from "../../support/browser/data.ts";
import { button, card, field, fill, link, row } from "../../support/browser/screen.ts";
import { SCRIPTING, visit } from "../../support/browser/visit.ts";

// The table is in test/support/browser/app/models/lab/quotes.ts.

describe.each(SCRIPTING)("$scripting", ({ javaScriptEnabled }) => {
  test("an amount is refused, then saved, and listed beside its stage's label", async () => {
    const name = unique("Roof");
    const page = await visit(`/admin/quotes/new?q=${name}`, { javaScriptEnabled, refusals: [422] });
    await expect(field(page, "Price")).toHaveDescription("In EUR.");
    await fill(page, { Name: name, Price: "1234.505" });
    await field(page, "Stage").selectOption({ label: "Being reviewed" });
    await button(page, "Create").click();
    await expect(field(page, "Price")).toHaveDescription("EUR has 2 decimals.");
    await fill(page, { Price: "1234,5" });
    await button(page, "Create").click();
    await expect(row(page, name)).toHaveText("1,234.50 EUR");
    await expect(row(page, name)).toHaveText("Being reviewed");
    expect(await api.get("quotes", `?q=${name}`)).toMatchObject([{ price: 123_450, stage: "in_review" }]);
  });

  test("the stages on offer follow from the saved value, not from the chosen one", async () => {
    const page = await visit("/lab/joy/auto/Transitions", { javaScriptEnabled });
    await field(page, "Plan").selectOption("b");
    await expect(field(page, "Plan").locator("option")).toHaveTexts(["A", "B"]);
  });
});

test("an amount is edited in its cell and in bulk, and filtered by", async () => {
  const name = unique("Wall");
  for (const suffix of ["A", "B"])
    await api.create("quotes", { name: `${name} ${suffix}`, price: 500, stage: "in_review" });
  const page = await visit(`/admin/quotes?q=${name}`);
  await link(page, `${name} A`).focus();
  for (const key of ["ArrowRight", "Enter"]) await page.keyboard.press(key);
  const price = field(card(page, `Edit ${name} A`), "Price");
  expect(await price.inputValue()).toBe("5.00");
  await price.fill("19.99");
  await price.press("Enter");
  await expect(row(page, `${name} A`)).toHaveText("19.99 EUR");

  await button(page, "Filter").click();
  await field(page, "Field").selectOption({ label: "Price" });
  await fill(page, { Value: "19,99" });
  await button(page, "Add filter").click();
  await expect(link(page, "Remove the filter: Price is 19.99 EUR")).toBeVisible();
  await button(page, "Filter").click();
  await field(page, "Field").selectOption({ label: "Stage" });
  await field(page, "Value").selectOption({ label: "Being reviewed" });
  await button(page, "Add filter").click();
  await expect(link(page, "Remove the filter: Stage is Being reviewed")).toBeVisible();
  await expect(page.locator("tbody .ledge-row-link")).toHaveTexts([`${name} A`]);

  await field(page, "Select the loaded rows").click();
  await button(page, "Set a field…").click();
  await field(page, "Field").selectOption({ label: "Price" });
  await fill(card(page, "Set a field"), { Price: "7" });
  await button(page, "Update 1 quote").click();
  await expect
    .poll(() => api.get("quotes", `?q=${name}&sort=name`))
    .toMatchObject([{ price: 700 }, { price: 500 }]);
});

test.each(["light", "dark"] as const)("each colour is distinct and readable in %s", async (colorScheme) => {
  const name = unique("Colour");
  for (const stage of ["draft", "in_review", "sent", "late", "won", "paid", "lost", "kept"])
    await api.create("quotes", { name, stage, price: 123_456 });
  const page = await visit(`/admin/quotes?q=${name}`, { colorScheme });
  const colors = await page
    .locator("tbody .ledge-chip")
    .evaluateAll((chips) => chips.map((chip) => getComputedStyle(chip).backgroundColor));
  expect(new Set(colors).size).toBe(8);
  expect(await violations(page)).toEqual([]);
});

test("the Workflows screen names a schedule's zone", async () => {
  const page = await visit("/admin/_/workflows");
  await expect(row(page, "Year end")).toHaveText("0 6 1 1 * (Europe/Berlin)");
});
