import type { BrowserContextOptions, Locator, Page } from "playwright-core";
import { expect, inject, onTestFinished } from "vitest";
import { ZONE_COOKIE } from "../../../app/ledge/core/schema/calendar.ts";
import { borrowPage } from "./page-pool.ts";
import { cookieOf } from "./people.ts";

export interface VisitOptions extends BrowserContextOptions {
  /** The part of an address before @example.com, or null to be signed out. */
  as?: string | null;
  /** Failed requests that the journey causes on purpose, by status or by Chromium's name for the error. */
  refusals?: (number | string)[];
  /** Parts of the messages of other errors that the journey causes on purpose. */
  faults?: string[];
  /** A browser that no other test uses, for one that needs an empty cache or changes more than cookies. */
  fresh?: boolean;
}

const LAPTOP = { viewport: { width: 1360, height: 860 }, reducedMotion: "reduce" } as const;

export const PHONE = { viewport: { width: 375, height: 720 }, hasTouch: true, isMobile: true };

/** For `describe.each`: the same journey with and without JavaScript. */
export const SCRIPTING = [
  { scripting: "with JavaScript", javaScriptEnabled: true },
  { scripting: "without JavaScript", javaScriptEnabled: false },
];

const unscripted = new WeakSet<Page>();

/** Waits until a page that has just loaded answers to clicks. */
export async function settled(page: Page) {
  if (!unscripted.has(page)) await page.locator("html[data-hydrated=true]").waitFor({ state: "attached" });
}

/** The same for an element of a part that loads on demand. React marks the elements that it has taken over. */
export async function untilLive(locator: Locator) {
  await expect
    .poll(() =>
      locator.evaluate((element) => Object.keys(element).some((key) => key.startsWith("__reactProps"))),
    )
    .toBe(true);
}

export async function goTo(page: Page, path: string) {
  await page.goto(path);
  await settled(page);
}

/** Chromium can still be fetching the last test's icon when its page has become about:blank, and then blocks that. */
const LATE_ICON = /favicon\.svg' from origin 'null'|ERR_FAILED \(\S+\/favicon\.svg\)/;

/** Returns the list that the page's console errors and uncaught errors go to. */
function watchErrors(page: Page, refusals: (number | string)[]) {
  const errors: string[] = [];
  const isRefusal = (text: string) =>
    text.startsWith("Failed to load resource") && refusals.some((refusal) => text.includes(String(refusal)));
  page.on("pageerror", (error) => errors.push(error.stack || String(error)));
  page.on("console", (message) => {
    const error = `${message.text()} (${message.location().url})`;
    if (message.type() === "error" && !isRefusal(message.text()) && !LATE_ICON.test(error))
      errors.push(error);
  });
  return errors;
}

/** A browser with cookies of its own, for the length of the test. A console error or page error fails the test. */
export async function openBrowser({
  as = "admin",
  refusals = [],
  faults = [],
  fresh = false,
  ...options
}: VisitOptions = {}) {
  const { origin } = inject("app");
  const { timezoneId = "UTC", javaScriptEnabled = true } = options;
  const settings = { baseURL: origin, ...LAPTOP, ...options, timezoneId, javaScriptEnabled };
  const { page, giveBack } = await borrowPage(settings, fresh);
  if (!javaScriptEnabled) unscripted.add(page);
  const errors = watchErrors(page, refusals);
  onTestFinished(async ({ task }) => {
    const found = errors.filter((error) => !faults.some((fault) => error.includes(fault)));
    const hasFailed = task.result?.state === "fail";
    if (hasFailed) await page.screenshot({ path: `test-results/${task.name.replace(/\W+/g, "-")}.png` });
    await giveBack(!hasFailed);
    expect(found, "errors in the browser").toEqual([]);
  });

  // The sign-in page has left the zone's cookie by the time that anyone is signed in.
  const zone = javaScriptEnabled ? [`${ZONE_COOKIE}=${encodeURIComponent(timezoneId)}`] : [];
  for (const cookie of as ? [await cookieOf(as), ...zone] : []) {
    const [name = "", value = ""] = cookie.split("=");
    await page.context().addCookies([{ name, value, url: origin }]);
  }
  return page;
}

/** Opens a page in a browser of its own, as the admin unless `as` says otherwise. */
export async function visit(path: string, options?: VisitOptions) {
  const page = await openBrowser(options);
  await goTo(page, path);
  return page;
}
