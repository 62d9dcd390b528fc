import { join } from "node:path";
import { launchChromium } from "../cli/chromium.ts";
import type { Stage } from "./stage.ts";

const STOPS = [1000, 20_000];

/** In the browser: scrolls on until the row with this key has been loaded. */
async function scrollTo(scroller: Element, key: number): Promise<void> {
  const lastKey = (): number =>
    Number(scroller.querySelector("tbody tr:last-child")?.getAttribute("data-key"));
  while (lastKey() < key) {
    scroller.scrollTop = scroller.scrollHeight;
    await new Promise(requestAnimationFrame);
  }
}

/** The size of the page and of its heap, each after a garbage collection, as one list scrolls on. */
export async function measureScrolling({ app, headers, assets }: Stage): Promise<object[]> {
  const browser = await launchChromium();
  try {
    const page = await browser.newPage({ viewport: { width: 1360, height: 860 } });
    const [name = "", value = ""] = headers.cookie?.split("=") ?? [];
    await page.context().addCookies([{ name, value, url: app }]);
    await page.route("**/assets/**", (route) =>
      route.fulfill({ path: join(assets, new URL(route.request().url()).pathname) }),
    );
    const devtools = await page.context().newCDPSession(page);
    await page.goto(`${app}/admin/large`);
    const results = [];
    for (const rows of STOPS) {
      await page.locator(".ledge-scroll").evaluate(scrollTo, rows);
      await devtools.send("HeapProfiler.collectGarbage");
      const { usedSize } = await devtools.send("Runtime.getHeapUsage");
      const { nodes } = await devtools.send("Memory.getDOMCounters");
      const held = await page.locator("tbody tr").count();
      results.push({
        "rows scrolled": rows,
        "rows held": held,
        nodes,
        "heap, MB": (usedSize / 1e6).toFixed(1),
      });
    }
    return results;
  } finally {
    await browser.close();
  }
}
