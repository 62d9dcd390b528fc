import { expect, onTestFinished, test } from "vitest";
import { violations } from "../../support/browser/axe.ts";
import { api, unique } from "../../support/browser/data.ts";
import { button, card, field, link, notice, undoFrom } from "../../support/browser/screen.ts";
import { goTo, openBrowser, PHONE, untilLive, visit } from "../../support/browser/visit.ts";

/** Creates repairs that only a search for the returned word finds. */
async function addRepairs(rows) {
  const word = unique("x");
  const operations = rows.map(({ name, ...values }) => ({
    type: "create",
    table: "repairs",
    values: { name: `${name} ${word}`, ...values },
  }));
  await api.create("_commit", { operations });
  return word;
}

const centreOf = async (element) => {
  const { x, y, width, height } = await element.boundingBox();
  return [x + width / 2, y + height / 2];
};

/** Presses, moves to the target and calls `whileHeld` there. */
async function drag(page, item, target, whileHeld = async () => {}) {
  await untilLive(item);
  await page.mouse.move(...(await centreOf(item)));
  await page.mouse.down();
  await page.mouse.move(...(await centreOf(target)), { steps: 4 });
  await page.locator("[data-drop=over]").waitFor();
  await whileHeld();
  await page.mouse.up();
  // The drag library swallows clicks for 50 ms after a drop.
  await page.evaluate(() => new Promise((resolve) => setTimeout(resolve, 50)));
}

const stored = async (word, name) => (await api.get("repairs", `?filter[name][eq]=${name}+${word}`))[0];

test("a card moves by dragging and by keys along its transitions, and goes back when that is refused", async () => {
  const word = await addRepairs([
    { name: "Bell" },
    ...Array.from({ length: 24 }, (_, at) => ({ name: `Tyre ${at}` })),
  ]);
  const page = await visit(`/admin/repairs?search=${word}`, { refusals: [422] });
  const column = (name) => page.getByRole("region", { name, exact: true });
  const counts = () => page.locator(".ledge-board h2 small").allInnerTexts();
  expect([await counts(), await column("Open").locator("[data-key]").count()]).toEqual([
    ["25", "0", "0"],
    20,
  ]);
  await drag(page, link(page, `Bell ${word}`), column("Working"), async () =>
    expect(await column("Done").getAttribute("data-drop")).toBe("refused"),
  );
  await notice(page, `Moved Bell ${word} to Working.`).waitFor();
  await expect.poll(counts).toEqual(["24", "1", "0"]);

  await button(page, `Move Bell ${word}`).press("Enter");
  expect(await violations(page)).toEqual([]);
  await button(page, "Done").press("Enter");
  await page.getByText("was not moved. Price: Give it a price first.").waitFor();
  await expect(link(column("Working"), `Bell ${word}`)).toBeFocused();
  expect([await counts(), (await stored(word, "Bell")).stage]).toEqual([["24", "1", "0"], "working"]);

  await column("Open")
    .locator("ul")
    .evaluate((cards) => (cards.scrollTop = cards.scrollHeight));
  await link(page, `Tyre 23 ${word}`).waitFor();
  await api.update("repairs", (await stored(word, "Tyre+23"))._key, { stage: "working" });
  await link(column("Working"), `Tyre 23 ${word}`).click();
  await card(page, `Tyre 23 ${word}`).waitFor();
  await expect.poll(() => column("Open").locator("[data-key]").count()).toBe(23);
});

test("on a phone a card moves by touch, and a calendar is an agenda", async () => {
  const word = await addRepairs([{ name: "Bell", startsAt: "2030-03-05T10:00:00Z" }]);
  const page = await visit(`/admin/repairs?search=${word}`, PHONE);
  await untilLive(link(page, `Bell ${word}`));
  const fingers = await page.context().newCDPSession(page);
  const [x, y] = await centreOf(link(page, `Bell ${word}`));
  const touch = (type, at) =>
    fingers.send("Input.dispatchTouchEvent", { type, touchPoints: at ? [{ x: at, y }] : [] });
  await touch("touchStart", x);
  await page.locator("[data-lifted]").waitFor();
  for (const at of [200, 280, 295]) await touch("touchMove", at);
  await page.locator("[data-drop=over]").waitFor();
  await touch("touchEnd");
  await notice(page, "to Working.").waitFor();

  await goTo(page, `/admin/repairs?search=${word}&layout=calendar&date=2030-03-01`);
  expect([await page.locator(".ledge-days > :visible").count(), await violations(page)]).toEqual([1, []]);
});

test("an entry is rescheduled by dragging and by keys with its length and hour kept, and a click on a day creates", async () => {
  const word = await addRepairs([
    { name: "Frame", startsAt: "2030-03-26T08:00:00Z", endsAt: "2030-03-27T16:00:00Z" },
  ]);
  const page = await visit(
    `/admin/repairs?search=${word}&layout=calendar&by=startsAt&until=endsAt&date=2030-04-01`,
    { timezoneId: "Europe/Berlin" },
  );
  await link(page, "Previous month").click();
  const day = (name) => page.getByRole("group", { name: `${name} 2030`, exact: true });
  const times = async () =>
    Object.values(await stored(word, "Frame")).filter((value) => String(value).startsWith("2030"));
  await drag(page, link(day("27 Mar"), `Frame ${word}`), day("31 Mar"));
  await expect.poll(times).toEqual(["2030-03-30T08:00:00.000Z", "2030-03-31T15:00:00.000Z"]);
  await undoFrom(page, "to 30 Mar 2030.");
  await link(day("26 Mar"), `09:00 Frame ${word}`).press("Shift+ArrowUp");
  await expect(link(day("19 Mar"), `09:00 Frame ${word}`)).toBeFocused();
  await page.keyboard.press("Shift+ArrowLeft");
  await expect.poll(times).toEqual(["2030-03-18T08:00:00.000Z", "2030-03-19T16:00:00.000Z"]);
  expect(await violations(page)).toEqual([]);
  await page.mouse.click(...(await centreOf(day("7 Mar"))));
  await expect(field(page, "Starts at")).toHaveValue("2030-03-07 09:00");
});

test("totals follow the filter and the selection, and groups fold and can be edited", async () => {
  const word = await addRepairs([
    { name: "A", price: 110 },
    { name: "B", price: 220 },
    { name: "C", price: 5, stage: "done" },
  ]);
  const page = await visit(`/admin/repairs?search=${word}&layout=table`);
  onTestFinished(() =>
    page.request.put("/api/v1/_preferences/list.totals:repairs", {
      data: { value: null },
      headers: { origin: new URL(page.url()).origin },
    }),
  );
  await button(page, "Totals").click();
  await field(page, "Price").selectOption("Sum");
  await button(page, "Apply").click();
  const footer = page.locator("tfoot");
  await expect.poll(() => footer.innerText()).toMatch(/All 3 repairs\s+Sum 3.35 EUR/);
  await page.getByRole("checkbox", { name: `Select B ${word}` }).check();
  await expect.poll(() => footer.innerText()).toMatch(/1 repair selected\s+Sum 2.20 EUR/);

  await link(page, "Groups").click();
  const headings = () => page.locator(".ledge-group").allInnerTexts();
  await expect
    .poll(headings)
    .toEqual([
      expect.stringMatching(/Open\s+2 repairs\s+Sum 3.30/),
      expect.stringMatching(/Done\s+1 repair\s+Sum 0.05/),
    ]);
  await link(page, "Open").click();
  expect([await page.locator("tr[data-key]").count(), await violations(page)]).toEqual([1, []]);
  await link(page, `C ${word}`).focus();
  for (const key of ["ArrowRight", "ArrowRight", "F2"]) await page.keyboard.press(key);
  await field(page, "Price").fill("7");
  await page.keyboard.press("Enter");
  await expect(footer).toHaveText("Sum 10.30 EUR");
  expect((await headings())[1]).toContain("Sum 7.00");
});

test("the server's footer stays while its code is on the way", async () => {
  const word = await addRepairs([{ name: "A", price: 110 }]);
  const page = await openBrowser({ fresh: true });
  await page.route("**/totals-row-*.js", () => {});
  await page.goto(`/admin/repairs?search=${word}&layout=groups&sum=price`, { waitUntil: "commit" });
  await untilLive(link(page, "Open"));
  await page.getByRole("checkbox", { name: `Select A ${word}` }).check();
  await expect(page.locator("tfoot")).toHaveText("Sum 1.10 EUR");
});

test("a chart is made without code, opens a bar's rows, and is pinned and arranged", async () => {
  const word = await addRepairs([
    { name: "Early", price: 100, startsAt: "2031-01-31T23:30:00Z" },
    { name: "Late", price: 300, startsAt: "2031-04-02T10:00:00Z" },
  ]);
  const page = await visit(`/admin/repairs?search=${word}`, { timezoneId: "Europe/Berlin" });
  await link(page, "Chart").click();
  await page.getByRole("combobox", { name: "Show" }).selectOption("Sum of price");
  const figures = () => page.locator(".ledge-figures tbody tr").allInnerTexts();
  await expect.poll(figures).toEqual(["Feb 2031\t1.00 EUR", "Mar 2031\t0.00 EUR", "Apr 2031\t3.00 EUR"]);
  expect(await violations(page)).toEqual([]);
  await button(page, "Pin").click();
  await field(page, "Name").fill(word);
  await button(page.getByRole("dialog"), "Pin").click();
  await button(notice(page, "Pinned"), "Show").click();

  await button(page, "Arrange").click();
  const titles = () => page.locator(".ledge-dashboard h3").allInnerTexts();
  await Promise.all([
    page.waitForResponse("**/_preferences/*"),
    button(page, `Move ${word} earlier`).click(),
  ]);
  expect(await violations(page)).toEqual([]);
  await goTo(page, "/admin");
  await untilLive(page.locator(".ledge-dashboard"));
  expect((await titles()).at(-2)).toBe(word);
  await page.locator(".ledge-widgets > div", { hasText: word }).locator("rect").first().click();
  await expect.poll(() => page.locator("tbody .ledge-row-link").allInnerTexts()).toEqual([`Early ${word}`]);
  await page.goBack();
  await button(page, "Arrange").click();
  await button(page, `Unpin: ${word}`).click();
  await expect.poll(titles).not.toContain(word);
});

test("without JavaScript, a model's view and each layout can be read", async () => {
  const word = await addRepairs([{ name: "Plain", startsAt: new Date().toISOString() }]);
  const page = await visit("/admin/repairs", { javaScriptEnabled: false });
  await link(page, "Diary").click();
  await page.getByRole("link", { name: `Plain ${word}` }).waitFor();
  await goTo(page, `/admin/repairs?search=${word}`);
  expect(await page.locator(".ledge-board").evaluate((board) => getComputedStyle(board).display)).toBe(
    "flex",
  );
  await link(page, "Chart").click();
  await page.locator(".ledge-plot rect").click();
  await link(page, `Plain ${word}`).waitFor();
});
