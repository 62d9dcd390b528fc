import type { Locator, Page } from "playwright-core";
import { expect } from "vitest";

export const grid = (page: Page) => page.getByRole("grid");
export const names = (page: Page) => page.getByRole("rowheader");
export const selected = (page: Page) => page.getByRole("row", { selected: true }).getByRole("rowheader");
export const menuItem = (page: Page, name: string) => page.getByRole("menuitem", { name, exact: true });
export const menuLabels = (page: Page) => page.getByRole("menuitem").locator("span");
export const crumbs = (page: Page) => page.getByRole("navigation", { name: "Path" }).getByRole("listitem");

export const item = (page: Page, name: string) =>
  page.getByRole("row").filter({ has: page.getByRole("button", { name: `Menu of ${name}`, exact: true }) });

/** The manager ignores input during an operation, so each step waits for the last to end. */
export async function idle(page: Page) {
  await page.locator("[role=grid][aria-busy=false]").waitFor();
}

export async function press(page: Page, ...keys: string[]) {
  for (const key of keys) {
    await idle(page);
    await page.keyboard.press(key);
  }
}

/** Clicks a row beside its name. */
export async function click(page: Page, name: string, options?: Parameters<Locator["click"]>[0]) {
  await idle(page);
  await item(page, name).getByRole("gridcell").nth(1).click(options);
}

/** Right-clicks a row or, with no name, empty space. */
export async function openMenu(page: Page, name?: string) {
  await idle(page);
  if (name) await click(page, name, { button: "right" });
  else await grid(page).click({ button: "right", position: { x: 100, y: 235 } });
}

export async function choose(page: Page, name: string | undefined, label: string) {
  await openMenu(page, name);
  await menuItem(page, label).click();
}

/** Types into the input that is open in a row, over what is selected there. */
export async function typeName(page: Page, text: string, end = "Enter") {
  await expect(grid(page).getByRole("textbox")).toBeFocused();
  await page.keyboard.insertText(text);
  await page.keyboard.press(end);
}

/** Drags a file from the desktop over something. Returns how to let go. */
export async function dragFileOver(target: Locator, name: string) {
  await idle(target.page());
  const dataTransfer = await target.page().evaluateHandle((fileName) => {
    const transfer = new DataTransfer();
    transfer.items.add(new File(["dropped"], fileName));
    return transfer;
  }, name);
  await target.dispatchEvent("dragover", { dataTransfer });
  return () => target.dispatchEvent("drop", { dataTransfer });
}
