import axe from "axe-core";
import type { Page } from "playwright-core";

async function runAxe() {
  const results = await (window as unknown as { axe: typeof axe }).axe.run({
    resultTypes: ["violations"],
  });
  return results.violations.flatMap(({ id, nodes }) =>
    nodes.map(({ html, failureSummary }) => `${id}: ${html.slice(0, 200)} ${failureSummary}`),
  );
}

/** What axe-core finds wrong with the page as it stands, in the light and the dark scheme. */
export async function violations(page: Page) {
  if (!(await page.evaluate(() => "axe" in window))) await page.evaluate(axe.source);
  const found = [];
  for (const colorScheme of ["dark", "light"] as const) {
    await page.emulateMedia({ colorScheme });
    found.push(...(await page.evaluate(runAxe)).map((violation) => `${colorScheme} ${violation}`));
  }
  return found;
}
