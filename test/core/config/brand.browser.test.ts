import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect, inject, test, vi } from "vitest";
import { copyApp, runCommand, startPreview } from "../../support/browser/app-copy.ts";
import { violations } from "../../support/browser/axe.ts";
import { field } from "../../support/browser/screen.ts";
import { goTo, settled, visit } from "../../support/browser/visit.ts";

const CONFIG = `import { defineConfig } from "#ledge/config";
export default defineConfig({ brand: { color: "#ffd400", logo: "/logo.svg" } });`;
const LOGO = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 64 32"><circle cx="16" cy="16" r="16" fill="#ffd400"/><circle cx="48" cy="16" r="16" fill="#888"/></svg>`;

const root = mkdtempSync(join(tmpdir(), "ledge-brand-"));
const terminal = join(root, "terminal.log");
let branded;

// The brand is fixed when the app is built, so this file builds an app of its own.
beforeAll(async () => {
  copyApp(root);
  writeFileSync(join(root, "app/ledge.config.ts"), CONFIG);
  writeFileSync(join(root, "public/logo.svg"), LOGO);
  await runCommand(root, "db-generate");
  branded = await startPreview(root, terminal);
}, 300_000);
afterAll(async () => {
  await branded?.stop();
  rmSync(root, { recursive: true, force: true, maxRetries: 5 });
});

const submit = (page) => page.locator("main button[type=submit]").first();
const styleOf = (locator, name) => locator.evaluate((element, of) => getComputedStyle(element)[of], name);

async function expectBranded(page) {
  const logo = page.locator('img[src="/logo.svg"]');
  await expect.poll(() => logo.evaluate((image) => image.width / image.height)).toBe(2);
  expect(await violations(page)).toEqual([]);
}

test("the logo and a readable yellow are on the sign-in pages, on a public form and in the panel", async () => {
  const page = await visit(`${branded.origin}/f/pitch`, { as: null, fresh: true });
  await expectBranded(page);
  await goTo(page, `${branded.origin}/login`);
  await expectBranded(page);
  expect(await styleOf(submit(page), "backgroundColor")).toBe("rgb(255, 212, 0)");

  await field(page, "Email").fill("admin@example.com");
  await submit(page).click();
  const [mail, link] = await vi.waitUntil(
    () => /Subject: .*[^]*?(http:\S+confirm\S+)/.exec(readFileSync(terminal, "utf8")),
    { timeout: 20_000 },
  );
  expect(mail).toMatch(/^Ledge$/m);
  await goTo(page, link);
  await expectBranded(page);
  await submit(page).click();
  await page.waitForURL("**/admin");
  await settled(page);
  await goTo(page, `${branded.origin}/admin/posts/1`);
  await expectBranded(page);
});

test.each(["standard", "branded"])(
  "an app's own --joy-palette-primary variables win in the %s app",
  async (app) => {
    const { origin } = app === "branded" ? branded : inject("app");
    const page = await visit(`${origin}/login`, { as: null, fresh: true });
    // An app's style sheets come before the theme's variables.
    await page.evaluate(
      (css) => document.head.insertAdjacentHTML("afterbegin", `<style>${css}</style>`),
      readFileSync("test/upgrade/0.1.0/app/app/brand.css", "utf8"),
    );
    // The yellow of the branded app is too light for white text, so its buttons have a variable of their own.
    const [element, property] =
      app === "branded" ? [field(page, "Email"), "accentColor"] : [submit(page), "backgroundColor"];
    for (const colorScheme of ["light", "dark"]) {
      await page.emulateMedia({ colorScheme });
      await expect.poll(() => styleOf(element, property)).toBe("rgb(0, 110, 80)");
    }
  },
);
