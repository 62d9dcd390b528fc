import { expect, test } from "vitest";
import { violations } from "../../support/browser/axe.ts";
import { api, literalRows, newUser, openDatabase, unique } from "../../support/browser/data.ts";
import {
  button,
  card,
  column,
  field,
  fill,
  heading,
  link,
  notice,
  pick,
  undoFrom,
} from "../../support/browser/screen.ts";
import { goTo, visit } from "../../support/browser/visit.ts";

const count = (page) => page.getByRole("navigation", { name: "Pages" });
const headers = (page) => page.getByRole("columnheader");
const bulkBar = (page) => page.getByRole("group", { name: "Selected rows" });

async function startFilter(page, label, condition) {
  await button(page, "Filter").click();
  const form = card(page, "Add a filter");
  await field(form, "Field").selectOption({ label });
  await field(form, "Condition").selectOption(condition);
  return form;
}

test("filters become chips in the URL, and one that excludes a value keeps the empty rows", async () => {
  const page = await visit("/admin/tickets");
  await fill(await startFilter(page, "Seat", "lte"), { Value: "9" });
  expect(await violations(page)).toEqual([]);
  await button(page, "Add filter").click();
  await expect(count(page)).toHaveText("9 tickets");
  await pick(await startFilter(page, "Region", "neq"), "Value", "North");
  await button(page, "Add filter").click();
  await expect(await column(page, "Seat")).toHaveTexts(["2", "3", "5", "6", "8", "9"]);

  await goTo(page, page.url());
  await link(page, "Remove the filter: Region is not North").click();
  await expect(count(page)).toHaveText("9 tickets");
  expect(new URL(page.url()).searchParams.get("filter[seat][lte]")).toBe("9");
});

test("400 filtered rows are repriced in one commit, which its toast undoes exactly", async () => {
  using db = openDatabase();
  const before = literalRows(db, "tickets");
  const page = await visit("/admin/tickets?filter[seat][lte]=400");
  await field(page, "Select Ticket 0002").click();
  await field(page, "Select Ticket 0005").click({ modifiers: ["Shift"] });
  await expect(bulkBar(page)).toHaveText("4 tickets selected");
  await button(page, "Select all that match").click();
  await button(page, "Set a field…").click();
  await field(page, "Field").selectOption({ label: "Price" });
  await fill(card(page, "Set a field"), { Price: "12,25" });
  await page.getByText("Preview: changes 400 tickets").waitFor();
  const previewed = page.getByRole("list", { name: "What would change" }).getByRole("listitem");
  await expect(previewed.first()).toHaveText("This is only a sample.");
  await expect(previewed.nth(1).locator("ins")).toHaveText("12.25");
  expect(literalRows(db, "tickets")).toEqual(before);
  expect(await violations(page)).toEqual([]);
  await button(page, "Update 400 tickets").click();
  await expect((await column(page, "Price")).first()).toHaveText("12.25");
  expect(db.prepare("select count(*) as n from tickets where price = 12.25").get()?.n).toBe(400);

  await undoFrom(page, "Updated 400 tickets.");
  await expect((await column(page, "Price")).first()).toHaveText("9.5");
  expect(literalRows(db, "tickets")).toEqual(before);
});

test("an action runs on the selected rows, and a delete says how many it takes", async () => {
  const name = unique("Bulk");
  const rows = await Promise.all([1, 2].map((n) => api.create("contacts", { name: `${name} ${n}` })));
  const page = await visit(`/admin/contacts?q=${name}`);
  await field(page, "Select the loaded rows").click();
  await button(bulkBar(page), "Upgrade…").click();
  await button(page, "Upgrade 2 contacts").click();
  await expect(notice(page, "done for 2 contacts")).toBeVisible();
  for (const { _key } of rows) expect((await api.get("contacts", _key)).plan).toBe("team");

  await field(page, "Select the loaded rows").click();
  await button(bulkBar(page), "Delete…").click();
  await button(page, "Delete 2 contacts").click();
  await expect(heading(page, "Nothing matches")).toBeVisible();
});

test("a cell is edited by keyboard, with its error in place, and the focus comes back", async () => {
  const page = await visit("/admin/tickets?filter[seat][gt]=1990");
  await link(page, "Ticket 1991").focus();
  for (const key of ["ArrowDown", "ArrowRight", "Enter"]) await page.keyboard.press(key);
  const seat = field(card(page, "Edit Ticket 1992"), "Seat");
  await expect(seat).toBeFocused();
  await seat.fill("many");
  await page.keyboard.press("Enter");
  await expect(seat).toHaveDescription("number");
  expect(await violations(page)).toEqual([]);
  await seat.fill("5000");
  await page.keyboard.press("Enter");
  const cell = (await column(page, "Seat")).nth(1);
  await expect(cell).toHaveText("5000");
  await expect(cell).toBeFocused();
  await page.keyboard.press("F2");
  await expect(seat).toBeFocused();
  await page.keyboard.press("Escape");
  await expect(cell).toBeFocused();
  await undoFrom(page, "Saved Ticket 1992.");
  await expect(cell).toHaveText("1992");
});

test("columns and sort are remembered for one person, and a view can be shared", async () => {
  const page = await visit("/admin/tickets", { as: (await newUser("admin")).who });
  await button(page, "Columns").click();
  await card(page, "Columns").getByRole("checkbox", { name: "Region" }).uncheck();
  await button(page, "Move Price up").click();
  expect(await violations(page)).toEqual([]);
  await button(page, "Apply").click();
  await expect(headers(page)).toHaveTexts(["ID", "Name", "Price", "Seat"]);
  for (const first of ["Ticket 0001", "Ticket 2000"]) {
    await Promise.all([page.waitForResponse("**/_preferences/**"), link(page, "Seat").click()]);
    await expect(page.locator("th[aria-sort]")).toHaveText("Seat");
    await expect((await column(page, "Name")).first()).toHaveText(first);
  }
  await goTo(page, "/admin/tickets");
  await expect(headers(page)).toHaveTexts(["ID", "Name", "Price", "Seat"]);
  await expect((await column(page, "Name")).first()).toHaveText("Ticket 2000");

  const name = unique("View");
  await button(page, "Save view").click();
  const form = card(page, "Save this view");
  await fill(form, { Name: name });
  await form.getByRole("checkbox").check();
  await button(form, "Save view").click();
  await expect(link(page, name)).toHaveAttributes({ "aria-current": "true" });

  const other = await visit("/admin/tickets");
  await expect(headers(other)).toHaveTexts(["ID", "Name", "Seat", "Price", "Region"]);
  await link(other, name).click();
  await expect(headers(other)).toHaveTexts(["ID", "Name", "Price", "Seat"]);
  await button(page, `Delete the view ${name}`).click();
  await expect(link(page, name)).toBeHidden();
});

test("Ctrl+K jumps to a table, a record and an action", async () => {
  const page = await visit("/admin");
  async function jump(typed, option) {
    await page.keyboard.press("Control+k");
    await field(page, "Table, record or action").fill(typed);
    await expect(page.getByRole("option", { selected: true })).toHaveText(option);
    await page.keyboard.press("Enter");
  }
  await jump("parcels", "Parcels");
  await expect(heading(page, "Parcels")).toBeVisible();
  await jump("ÜBERLINGEN", "Überlingen");
  await expect(card(page, "Überlingen")).toBeVisible();
  await jump("upgrade", "Upgrade");
  await expect(heading(page, "Contacts")).toBeVisible();
  await jump("new maker", "New maker");
  await expect(card(page, "New maker")).toBeVisible();
  await page.keyboard.press("Control+k");
  await expect(field(page, "Table, record or action")).toBeFocused();
  expect(await violations(page)).toEqual([]);
});

/** Scrolls to the window's end, and says how far the row in view moved while rows arrived and left. */
async function scrollOnce(scroller, direction) {
  scroller.scrollTop = direction * scroller.scrollHeight;
  const rows = () => [...scroller.querySelectorAll("[data-key]")];
  const edge = rows().at(direction > 0 ? -1 : 0);
  const { top } = edge.getBoundingClientRect();
  const isLast = edge.dataset.key === (direction > 0 ? "2000" : "1");
  const isWaiting = () => !isLast && rows().at(direction > 0 ? -1 : 0) === edge;
  while (isWaiting()) await new Promise(requestAnimationFrame);
  return { isLast, moved: Math.abs(edge.getBoundingClientRect().top - top), size: rows().length };
}

test("a list scrolls to its end and back without a jump, and holds only the rows nearby", async () => {
  const page = await visit("/admin/tickets");
  for (const direction of [1, -1]) {
    let seen;
    do {
      seen = await page.locator(".ledge-scroll").evaluate(scrollOnce, direction);
      expect(seen.moved).toBeLessThanOrEqual(1);
      expect(seen.size).toBeLessThan(300);
    } while (!seen.isLast);
  }
});
