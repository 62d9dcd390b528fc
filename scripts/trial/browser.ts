import type { Browser, Page } from "playwright-core";
import { CommandError } from "../../cli/errors.ts";
import { launchChromium } from "../chromium.ts";
import type { Client } from "./client.ts";

const PATIENCE_MS = 180_000;
/** A file of a package that the dev server should have pre-bundled. It would bring a second copy of React. */
const UNBUNDLED = /\/node_modules\/(?!ledge\/|vite\/|@react-router\/dev\/).*\.[cm]?js(\?|$)/;

/** A page that is signed in as `client` is. */
export async function openPage(browser: Browser, { origin, credentials }: Client): Promise<Page> {
  const page = await browser.newPage({ baseURL: origin, colorScheme: "light" });
  page.setDefaultTimeout(PATIENCE_MS);
  const cookies = [...(credentials.cookie ?? "").matchAll(/([^=; ]+)=([^;]*)/g)];
  await page.context().addCookies(cookies.map(([, name = "", value = ""]) => ({ name, value, url: origin })));
  return page;
}

/** Opens each of these pages of the panel and its search. Fails on an error, a reload or a module that loads twice. */
export async function usePanel(admin: Client, paths: string[]): Promise<void> {
  await using browser = await launchChromium();
  const page = await openPage(browser, admin);
  const faults: string[] = [];
  const documents: string[] = [];
  const modules = new Map<string, string>();
  page.on("pageerror", ({ message }) => faults.push(message));
  page.on("console", (line) => line.type() === "error" && faults.push(line.text()));
  page.on("response", (response) => {
    const { pathname, search } = new URL(response.url());
    const type = response.request().resourceType();
    if (response.status() >= 400) faults.push(`${pathname} answered ${response.status()}`);
    if (type === "document") documents.push(pathname);
    if (type !== "script") return;
    if (UNBUNDLED.test(pathname)) faults.push(`${pathname} was not pre-bundled`);
    if ((modules.get(pathname) ?? search) !== search) faults.push(`${pathname} was loaded under two URLs`);
    modules.set(pathname, search);
  });

  for (const path of paths) {
    await page.goto(path);
    // The shortcut works only once the page is hydrated, and then loads more code.
    const search = page.getByRole("dialog").getByRole("combobox");
    for (const start = Date.now(); faults.length === 0 && !(await search.isVisible());) {
      if (Date.now() - start > PATIENCE_MS) faults.push(`The search did not open on ${path}`);
      await page.keyboard.press("Control+k");
      await search.waitFor({ timeout: 2000 }).catch(() => undefined);
    }
  }
  if (documents.length > paths.length) faults.push(`The page reloaded: ${documents.join(", ")}`);
  if (faults.length > 0) throw new CommandError(`In the browser:\n${faults.join("\n")}`);
}
