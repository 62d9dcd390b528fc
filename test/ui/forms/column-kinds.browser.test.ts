import type { Page } from "playwright-core";
import { describe, expect, test } from "vitest";
import { api, unique } from "../../support/browser/data.ts";
import { logged } from "../../support/browser/lab.ts";
import { button, field, fill, pick } from "../../support/browser/screen.ts";
import { goTo, visit } from "../../support/browser/visit.ts";

const UUID = "123e4567-e89b-42d3-a456-426614174000";

/** By label: what is typed, the value that is stored, and what the input shows when it is opened again. */
const TYPED: Record<string, [typed: string, stored: unknown, shown?: string]> = {
  Nickname: [" Zoë 🦆 ", " Zoë 🦆 "],
  Notes: ["One\n\nTwo", "One\n\nTwo"],
  Story: ["# Title", "# Title"],
  Email: [" zoe@example.com", "zoe@example.com", "zoe@example.com"],
  Website: ["https://example.com/a?b=c", "https://example.com/a?b=c"],
  Phone: ["+64 9 555 0100", "+64 9 555 0100"],
  UUID: [UUID, UUID],
  Count: [" 0 ", 0, "0"],
  Serial: ["9007199254740993", "9007199254740993"],
  Price: ["1 234,5", 1234.5, "1234.5"],
  Day: ["31 July 2024", "2024-07-31", "2024-07-31"],
  Departure: ["2024-07-31 23:30", "2024-07-31 23:30:00"],
  Settings: ['{"a":[1,null]}', { a: [1, null] }, JSON.stringify({ a: [1, null] }, null, 2)],
};
const STORED = Object.fromEntries(
  Object.entries(TYPED).map(([label, [, value]]) => [label.toLowerCase(), value]),
);
const CHOSEN = {
  active: false,
  approved: false,
  size: "extra_large",
  tags: ["red", "dark blue"],
  makerId: 2,
};
const NULLABLE = [...Object.keys(STORED), "moment", "approved", "size", "tags", "makerId", "photo"];
const NULLS = Object.fromEntries(NULLABLE.map((name) => [name, null]));

const MOMENTS = {
  "America/Los_Angeles": "2024-08-01T06:30:00.000Z",
  "Pacific/Auckland": "2024-07-31T11:30:00.000Z",
};

describe.each(Object.entries(MOMENTS))("in %s", (timezoneId, moment) => {
  describe.each(["joy", "plain"])("with the %s plugin", (plugin) => {
    const path = (key?: string) => `/lab/${plugin}/auto/ByName?table=samples${key ? `&key=${key}` : ""}`;
    const formOf = (page: Page) => page.getByRole("form", { name: "First" });

    async function save(page: Page, label: string) {
      await button(formOf(page), label).click();
      return api.get("samples", JSON.parse((await logged(page).innerText()).replace("saved ", "")));
    }

    test("every kind is typed, stored, shown again and cleared to NULL", async () => {
      const page = await visit(path(), { timezoneId });
      const form = formOf(page);
      await fill(form, { Name: "All", Moment: "2024-07-31 23:30" });
      for (const [label, [typed]] of Object.entries(TYPED)) await field(form, label).fill(typed);
      await field(form, "Active").uncheck();
      await field(form, "Approved").selectOption("No");
      await field(form, "Size").selectOption("Extra large");
      await field(form, "Tags").pressSequentially("red\ndark blue");
      await pick(form, "Maker", "Bolt & Sons");
      await field(form, "Photo").setInputFiles({
        name: "a",
        mimeType: "image/png",
        buffer: Buffer.from([0, 255]),
      });
      await expect(form.getByRole("link", { name: "Download" })).toBeVisible();
      const created = await save(page, "Create");
      expect(created).toMatchObject({ ...STORED, ...CHOSEN, moment, photo: "AP8=" });

      await goTo(page, path(created._key));
      await expect(field(form, "Moment")).toHaveValue("2024-07-31 23:30");
      for (const [label, [typed, , shown = typed]] of Object.entries(TYPED))
        await expect(field(form, label)).toHaveValue(shown);
      await expect(button(form, "Save")).toBeDisabled();

      for (const label of [...Object.keys(TYPED), "Moment", "Tags"]) await field(form, label).clear();
      for (const label of ["Approved", "Size"]) await field(form, label).selectOption("None");
      if (plugin === "plain") await field(form, "Maker").selectOption("None");
      else await field(form, "Maker").clear();
      const removers = form.getByRole("button", { name: "Remove" });
      while (await removers.count()) await removers.first().click();
      expect(await save(page, "Save")).toMatchObject({ ...NULLS, name: "All", active: false });
    });
  });

  test.each([true, false])(
    "values that are not touched stay exactly (JavaScript: %s)",
    async (javaScriptEnabled) => {
      const empty = { nickname: "", notes: "", settings: {}, tags: [], photo: "" };
      const awkward = {
        nickname: "a\r\nb",
        notes: "\nlead ",
        moment: "2024-11-03T09:30:00.123Z",
        tags: [" a", ""],
      };
      const page = await visit("/admin", { timezoneId, javaScriptEnabled });
      for (const values of [NULLS, empty, { ...STORED, ...CHOSEN, ...awkward }]) {
        const before = await api.create("samples", { name: "Before", ...values });
        const name = unique("After");
        await goTo(page, `/admin/samples/${before._key}?q=${name}`);
        await fill(page, { Name: name });
        await button(page, "Save").click();
        await expect(page.getByRole("table")).toHaveText(name);
        expect(await api.get("samples", before._key)).toEqual({ ...before, ...values, name, _label: name });
      }
    },
  );
});

test("JSON, numbers and dates that cannot be read get a message, and not a guess", async () => {
  const page = await visit("/admin/samples/new", { timezoneId: "America/Los_Angeles" });
  const wrong = {
    Settings: ["{a:1}", "This is not valid JSON."],
    Price: ["1,234", "This could be 1234 or 1.234."],
    Day: ["03/04/2024", "This could be 3 April or 4 March."],
    Moment: ["2024-11-03 01:30", "This time comes twice"],
  } as const;
  for (const [label, [typed, message]] of Object.entries(wrong)) {
    await field(page, label).fill(typed);
    await field(page, label).press("Tab");
    await expect(field(page, label)).toHaveDescription(message);
    await expect(field(page, label)).toHaveValue(typed);
  }
});

test("Markdown has a preview, tags become chips, and the calendar fills a date", async () => {
  const page = await visit("/admin/samples/new");
  await fill(page, { Story: "Some **bold** text" });
  await button(page, "Preview").click();
  await expect(page.getByRole("strong")).toHaveText("bold");
  await button(page, "Write").click();
  await expect(field(page, "Story")).toHaveValue("Some **bold** text");

  await field(page, "Tags").pressSequentially("one,two\none\nthree\n");
  await field(page, "Tags").press("Backspace");
  await button(page, "Remove one").click();
  await expect(page.locator("[data-field=tags]")).toHaveTexts(["Tags\ntwo"]);

  // The calendar itself is the browser's, and out of a test's reach. This is the input that it sets.
  await page.locator("[data-field=moment] [type=datetime-local]").fill("2024-07-31T09:15", { force: true });
  await expect(field(page, "Moment")).toHaveValue("2024-07-31 09:15");
});

test("without JavaScript, a long form comes back at the picker that searched, or at its first error", async () => {
  const page = await visit("/admin/samples/new", { javaScriptEnabled: false, refusals: [422] });
  await fill(page, { Name: "Long", Settings: "{", "Search for Maker": "bolt" });
  await button(page, "Find").click();
  await expect(field(page, "Maker").getByRole("option")).toHaveTexts(["None", "Bolt & Sons"]);
  await expect(page.locator("[data-field=makerId]")).toBeFocused();
  await field(page, "Name").press("Enter");
  await expect(page.locator("[data-field=settings]")).toBeFocused();
});
