import { describe, expect, inject, test } from "vitest";
import { api, unique } from "../../support/browser/data.ts";
import { cookieOf } from "../../support/browser/people.ts";
import { button, card, heading, holdRequests, link, notice, row } from "../../support/browser/screen.ts";
import { goTo, openBrowser, SCRIPTING, visit } from "../../support/browser/visit.ts";

const PLAN = "Van plan, <today>";
const STOPS = "Dover, Deal and Sandwich";
const sidebar = (page) => page.getByRole("navigation", { name: "Panel" });

describe.each(SCRIPTING)("$scripting", ({ javaScriptEnabled }) => {
  test("an editor opens the owner's page from the sidebar, and posts to it", async () => {
    const page = await visit("/admin", { as: "editor", javaScriptEnabled, refusals: [403] });
    await expect(page.getByText("All vans are insured.")).toBeVisible();
    await link(sidebar(page), PLAN).click();
    await expect(heading(page, PLAN)).toBeVisible();
    await expect(page.getByText(STOPS)).toBeVisible();
    await expect(link(sidebar(page), PLAN)).toHaveAttributes({ "aria-current": "page" });
    await button(page, "Dispatch").click();
    await expect(notice(page, "The vans are on their way.")).toBeVisible();

    await link(page, "Monday").click();
    await expect(page.getByText("This needs the role admin.")).toBeVisible();
    await expect(page.getByText("The rota of one day.")).toBeHidden();
    await expect(sidebar(page)).toBeVisible();
  });

  test("a record shows the owner's button and section, with what its loader read", async () => {
    const town = unique("Deal");
    await api.create("vans", { name: "First", town });
    const { _key } = await api.create("vans", { name: "Second", town });
    const page = await visit(`/admin/vans/${_key}`, { javaScriptEnabled });
    await expect(link(page, "Show on a map")).toHaveAttributes({ href: `/maps/${town}` });
    await expect(page.getByRole("region", { name: "Nearby" })).toHaveText(`Vans in ${town}: 2`);
  });
});

test("the sidebar and Ctrl+K offer a page only to those who hold its role", async () => {
  const offered = async (as) => {
    const page = await visit("/admin", { as });
    const links = await sidebar(page).getByRole("link").allInnerTexts();
    await page.keyboard.press("Control+k");
    await page.getByRole("option", { name: "Your account" }).waitFor();
    const options = await page.getByRole("option").allInnerTexts();
    return [links, options].map((all) => all.filter((text) => /Van plan|One day/.test(text)).length);
  };
  expect([await offered("admin"), await offered("author")]).toEqual([
    [1, 1],
    [0, 0],
  ]);
});

test.each([
  ["GET", "/admin/_/van-plan"],
  ["GET", "/admin/_/van-plan.data"],
  ["GET", "/admin/_/van-plan.data?_routes=routes/lab/van-plan"],
  ["POST", "/admin/_/van-plan"],
  ["POST", "/admin/_/van-plan.data"],
])("%s %s runs the page's code only for someone who holds its role", async (method, path) => {
  const ask = async (who) => {
    const headers = who ? { cookie: await cookieOf(who) } : {};
    const response = await fetch(inject("app").origin + path, { method, headers, redirect: "manual" });
    const text = await response.text();
    const isSentToSignIn = `${response.headers.get("location")} ${response.status === 202 && text}`.includes(
      "/login?",
    );
    return [
      isSentToSignIn ? "sign in" : response.status,
      text.includes(STOPS) || text.includes("on their way"),
    ];
  };
  expect([await ask(null), await ask("author"), await ask("editor")]).toEqual([
    ["sign in", false],
    [403, false],
    [200, true],
  ]);
});

test("a list tool gets the list's query, and stays off other tables", async () => {
  const page = await visit("/admin/vans?q=rope");
  await button(page, "Explain").click();
  await expect(card(page, "Your search")).toHaveText("You searched for rope.");
  await goTo(page, "/admin/posts");
  await expect(button(page, "Explain")).toBeHidden();
});

test("a section that throws leaves the rest of the record working", async () => {
  const name = unique("Broken");
  await api.create("vans", { name });
  const page = await visit("/admin/vans", { faults: ["The van is broken."] });
  await link(page, name).click();
  await expect(button(card(page, name), "Retry")).toBeVisible();
  await expect(button(card(page, name), "Save")).toBeVisible();
});

test("an owner's effect is named in Undo's warning and listed with the mail", async () => {
  const name = unique("Van");
  const { _key } = await api.create("vans", { name });
  const page = await visit(`/admin/vans/${_key}`);
  await button(card(page, name), "Recall van").click();
  await button(notice(page, "Recall van"), "Undo").click();
  await expect(card(page, "Undo this?")).toHaveText("This change paged the driver.");
  await goTo(page, "/admin/_/mail");
  await expect(row(page, `Come back, ${name}`)).toHaveText("Pager message");
});

test("a part that loads on demand stays on the page while its code is on its way", async () => {
  const page = await openBrowser({ fresh: true });
  const release = await holdRequests(page, "**/overview-section-*.js");
  await page.goto("/admin", { waitUntil: "commit" });
  await page.locator("html[data-hydrated=true]").waitFor({ state: "attached" });
  await button(page, "Notifications").or(page.locator(".ledge-bell")).click();
  await expect(card(page, "Notifications")).toBeVisible();
  await expect(page.getByText("Changes in the last 14 days").locator("visible=true")).toBeVisible();
  release();
});
