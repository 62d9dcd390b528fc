import { describe, expect, test } from "vitest";
import { violations } from "../../support/browser/axe.ts";
import { api, unique } from "../../support/browser/data.ts";
import { button, card, field, fill, link, notice, row } from "../../support/browser/screen.ts";
import { SCRIPTING, visit } from "../../support/browser/visit.ts";

// The kind is in test/support/browser/app/models/lab/color.panel.tsx.

const REFUSAL = "Enter a colour such as #c2410c.";
const swatch = (scope, color: string) => scope.getByRole("img", { name: `Swatch ${color}`, exact: true });

describe.each(SCRIPTING)("$scripting", ({ javaScriptEnabled }) => {
  test("a colour is refused, then saved, through its own input, and listed in its own cell", async () => {
    const name = unique("Rust");
    const page = await visit(`/admin/paints/new?q=${name}`, { javaScriptEnabled, refusals: [422] });
    expect(await field(page, "Shade").getAttribute("placeholder")).toBe("#rrggbb");
    await expect(swatch(page.locator("[data-field=shade]"), "#00aa55")).toBeVisible();
    await fill(page, { Name: name, Shade: "rusty" });
    await button(page, "Create").click();
    await expect(field(page, "Shade")).toHaveDescription(REFUSAL);
    await fill(page, { Shade: "C2410C" });
    await button(page, "Create").click();
    await expect(swatch(row(page, name), "#C2410C")).toBeVisible();
    expect(await api.get("paints", `?q=${name}`)).toMatchObject([{ shade: "#c2410c" }]);
  });

  test("an action asks for a colour", async () => {
    const { _key, _label } = await api.create("paints", { name: unique("Old") });
    const page = await visit(`/admin/paints?q=${_label}`, { javaScriptEnabled, refusals: [422] });
    await button(row(page, _label), "Repaint").click();
    const input = page.getByPlaceholder("#rrggbb");
    await input.fill("blue");
    await input.press("Enter");
    await expect(input).toHaveDescription(REFUSAL);
    await input.fill("00f");
    await input.press("Enter");
    await expect(notice(page, "Repainted.")).toBeVisible();
    expect((await api.get("paints", _key)).shade).toBe("#0000ff");
  });
});

test("a colour is edited in its cell, and filtered by", async () => {
  const name = unique("Leaf");
  for (const suffix of ["A", "B"]) await api.create("paints", { name: `${name} ${suffix}`, shade: "#111" });
  const page = await visit(`/admin/paints?q=${name}`);
  await link(page, `${name} A`).focus();
  for (const key of ["ArrowRight", "Enter"]) await page.keyboard.press(key);
  const editor = card(page, `Edit ${name} A`);
  await field(editor, "Shade").fill("green");
  await page.keyboard.press("Enter");
  await expect(field(editor, "Shade")).toHaveDescription(REFUSAL);
  await swatch(editor, "#00aa55").click();
  await button(editor, "Save").click();
  await expect(swatch(row(page, `${name} A`), "#00AA55")).toBeVisible();

  await button(page, "Filter").click();
  await field(page, "Field").selectOption({ label: "Shade" });
  await expect(swatch(page.locator("[data-field=shade]"), "#00aa55")).toBeVisible();
  await fill(page, { Value: "0a5" });
  await button(page, "Add filter").click();
  await expect(link(page, "Remove the filter: Shade is #00AA55")).toBeVisible();
  await expect(page.locator("tbody .ledge-row-link")).toHaveTexts([`${name} A`]);
  expect(await violations(page)).toEqual([]);
});

test("a form in plain HTML has the kind's input too", async () => {
  const page = await visit("/lab/plain/auto/ByName?table=paints");
  await expect(page.getByRole("form", { name: "First" }).getByPlaceholder("#rrggbb")).toBeVisible();
});
