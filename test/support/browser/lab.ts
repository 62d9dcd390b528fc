import type { Locator, Page } from "playwright-core";

/** For `describe.each`: the pages under /lab/:plugin draw the same forms with either. */
export const PLUGINS = ["joy", "plain"];

/** The address of a page under /lab that hands `props` to its component. */
export function withProps(path: string, props: object) {
  return `${path}?${new URLSearchParams({ props: JSON.stringify(props) })}`;
}

/** The lines that a page under /lab has logged, oldest first. */
export const logged = (page: Page) => page.getByRole("log").getByRole("paragraph");

export async function boxOf(locator: Locator) {
  const box = await locator.boundingBox();
  if (!box) throw new Error(`${String(locator)} is not on the screen.`);
  return box;
}
