import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { violations } from "../../support/browser/axe.ts";
import { api, unique } from "../../support/browser/data.ts";
import { button, card, field, link, row } from "../../support/browser/screen.ts";
import { goTo, visit } from "../../support/browser/visit.ts";
import { runPath } from "../../../app/ledge/features/workflows/screens/run-path.ts";
import { sheetXml, xlsxParts, zipped } from "./support/workbooks.ts";

async function downloadBy(control) {
  const [download] = await Promise.all([control.page().waitForEvent("download"), control.click()]);
  return readFileSync(await download.path(), "utf8");
}

test("an admin imports a spreadsheet, answers its question, skips a bad row, exports the rest and undoes it", async () => {
  const name = unique("Imported");
  const page = await visit("/admin/samples");
  await link(page, "Import").click();
  const csv = `Name;Day;Amount\n${name} A;03/04/2024;7\n${name} B;05/04/2024;8\n${name} C;06/04/2024;many\n`;
  await page
    .getByLabel("File")
    .setInputFiles({ name: "new.csv", mimeType: "text/csv", buffer: Buffer.from(csv) });
  await field(page, "In “Day”, what does 03/04/2024 mean?").selectOption("dmy");
  await field(page, "Field for Amount").selectOption("count");
  await expect(page.getByRole("list", { name: "Refused rows" }).getByText("Row 4, Count")).toBeVisible();
  expect(await button(page, "Import 2 rows").isDisabled()).toBe(true);
  expect(await violations(page)).toEqual([]);
  await page.getByLabel("Skip the refused rows").check();
  await button(page, "Import 2 rows").click();

  const refused = await downloadBy(link(page, "Download the refused rows"));
  expect(refused).toMatch(new RegExp(`4,.*${name} C`));
  expect(await violations(page)).toEqual([]);
  const run = page.url();

  await goTo(page, `/admin/samples?q=${name}&fields=name,day,count&sort=name`);
  await page.getByText("Export", { exact: true }).click();
  await field(page, "Format").selectOption("csv");
  expect(await downloadBy(link(page, "Download"))).toMatch(
    new RegExp(`^\uFEFFid,name,day,count\r\n\\d+,${name} A,2024-04-03,7\r\n\\d+,${name} B,2024-04-05,8\r\n$`),
  );

  await goTo(page, run);
  await button(page.getByRole("dialog"), "Undo").click();
  await button(card(page, "Undo"), "Undo").click();
  await expect.poll(() => api.get("samples", `?q=${name}`)).toEqual([]);
});

test("an admin chooses a sheet and its header, and uploads the mended file with those choices kept", async () => {
  const name = unique("Mended");
  const workbook = async (amount) => {
    const rows = [
      ["Name", "Count"],
      ["Article", "How many"],
      [`${name} A`, 2],
      [`${name} B`, amount],
      ["Total", 5],
    ];
    const parts = xlsxParts({ First: sheetXml([["Name"], ["Other"]]), Second: sheetXml(rows) });
    return { name: "stock.xlsx", mimeType: "application/zip", buffer: Buffer.from(await zipped(parts)) };
  };
  // A run that bad rows stop. The panel would have shown them in its preview, unless the file was very long.
  const page = await visit("/admin/_/import/samples");
  expect(await downloadBy(link(page, "CSV"))).toMatch(/^\uFEFFName,/);
  const choices = "sheet=Second&headerRow=2&map[Article]=name&map[How many]=count";
  const stopped = await page.request.post(`/api/v1/_import/samples?${choices}`, {
    data: (await workbook("three")).buffer,
    headers: { origin: new URL(page.url()).origin },
  });
  await goTo(page, runPath((await stopped.json()).data.id));
  await expect(link(page, "Upload the mended file")).toBeVisible();
  expect(await button(page, "Retry").count()).toBe(0);

  const mending = await link(page, "Upload the mended file").getAttribute("href");
  const stranger = await visit("/admin", { as: "editor" });
  expect((await stranger.request.get(String(mending).replace("samples", "posts"))).status()).toBe(404);
  await link(page, "Upload the mended file").click();
  await page.getByLabel("File", { exact: true }).setInputFiles(await workbook(3));
  await expect(button(page, "Import 2 rows")).toBeVisible();
  expect(await field(page, "Sheet").inputValue()).toBe("Second");
  expect(await field(page, "Field for How many").inputValue()).toBe("count");
  await page.getByLabel("Row 5 looks like a total").check();
  await expect(button(page, "Import 3 rows")).toBeVisible();
  expect(await violations(page)).toEqual([]);

  await field(page, "Sheet").selectOption("First");
  await expect(button(page, "Import 1 row")).toBeVisible();
  await field(page, "Sheet").selectOption("Second");
  await field(page, "Header row").selectOption({ label: "Row 2: Article, How many" });
  await expect(page.getByText("Your choices from last time")).toBeVisible();
  await button(page, "Import 2 rows").click();
  await expect(page.getByText(/^Row 5 looks like a total, and is left out/)).toBeVisible();
  await expect
    .poll(async () => (await api.get("samples", `?q=${name}&sort=name`)).map(({ count }) => count))
    .toEqual([2, 3]);
});

test("an editor watches a scheduled post's run wait, and cancels it", async () => {
  const title = unique("later");
  const { _key } = await api.create("posts", { title, slug: title, content: "Soon" });
  const page = await visit("/admin/_/workflows");
  await api.create("_actions/schedulePost", { key: _key, at: new Date(Date.now() + 86_400_000) });
  await expect(link(page, `Publish “${title}”`)).toBeVisible();
  await expect(row(page, "Publish later")).toBeVisible();
  expect(await violations(page)).toEqual([]);

  await link(page, `Publish “${title}”`).click();
  const run = card(page, `Publish “${title}”`);
  await expect(run.getByText("Sleeping")).toBeVisible();
  await button(run, "Cancel run").click();
  await button(card(page, "Cancel run"), "Cancel run").click();
  await expect(run.getByRole("status").getByText("Cancelled")).toBeVisible();
});
