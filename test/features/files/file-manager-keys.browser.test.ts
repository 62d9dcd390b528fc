import { beforeAll, expect, test } from "vitest";
import { openDatabase } from "../../support/browser/data.ts";
import { type Library, newLibrary } from "../../support/browser/library.ts";
import {
  click,
  crumbs,
  grid,
  idle,
  item,
  names,
  press,
  selected,
  typeName,
} from "../../support/browser/manager.ts";
import { button, card, notice } from "../../support/browser/screen.ts";
import { visit, type VisitOptions } from "../../support/browser/visit.ts";

const ALL = ["Docs", "a.txt", "b.txt", "c.txt"];

let library: Library;
beforeAll(async () => {
  library = await newLibrary();
});

async function openFolder(options?: VisitOptions) {
  const folder = await library.fill("Docs/", "a.txt", "b.txt", "c.txt");
  const page = await visit(folder.path, { as: library.who, ...options });
  await expect(grid(page)).toBeFocused();
  return { page, folder };
}

test("clicks, arrows, Home, End, Space, Ctrl+A and Esc select", async () => {
  const { page } = await openFolder();
  const steps: [() => Promise<unknown>, string[]][] = [
    [() => press(page, "ArrowDown"), ["Docs"]],
    [() => click(page, "a.txt"), ["a.txt"]],
    [() => click(page, "c.txt", { modifiers: ["Control"] }), ["a.txt", "c.txt"]],
    [() => click(page, "a.txt", { modifiers: ["Meta"] }), ["c.txt"]],
    [() => click(page, "c.txt", { modifiers: ["Shift"] }), ["a.txt", "b.txt", "c.txt"]],
    [() => press(page, "Shift+ArrowUp"), ["a.txt", "b.txt"]],
    [() => press(page, "ArrowUp"), ["a.txt"]],
    [() => press(page, "Shift+ArrowDown"), ["a.txt", "b.txt"]],
    [() => press(page, "End", "ArrowDown"), ["c.txt"]],
    [() => press(page, "Home"), ["Docs"]],
    [() => press(page, "Control+ArrowDown", "Control+ArrowDown", "Space"), ["Docs", "b.txt"]],
    [() => press(page, "Shift+End"), ["b.txt", "c.txt"]],
    [() => press(page, "PageUp"), ["Docs"]],
    [() => press(page, "PageDown"), ["c.txt"]],
    [() => press(page, "Control+a"), ALL],
    [() => press(page, "Escape"), []],
    [() => page.getByLabel("Select all").click(), ALL],
    [() => page.getByLabel("Select b.txt").click(), ["Docs", "a.txt", "c.txt"]],
    [() => grid(page).click({ position: { x: 100, y: 400 } }), []],
  ];
  for (const [act, expected] of steps) {
    await act();
    await expect(selected(page)).toHaveTexts(expected);
  }
});

test("Enter and the right arrow open, and the left arrow goes up", async () => {
  const { page, folder } = await openFolder();
  await press(page, "Home", "ArrowRight");
  await expect(crumbs(page)).toHaveTexts(["My files", folder.name, "Docs"]);
  await press(page, "ArrowLeft");
  await expect(names(page)).toHaveTexts(ALL);
  await press(page, "End", "Enter");
  await expect(card(page, "c.txt").getByRole("region")).toHaveText("c.txt");
});

test("Alt+N and F2 name in place; a clash gets a suffix, Esc cancels and a bad name is refused", async () => {
  const { page } = await openFolder({ refusals: [422] });
  await press(page, "Alt+n");
  await typeName(page, "Never", "Escape");
  await press(page, "Alt+n");
  await typeName(page, "Docs");
  await expect(selected(page)).toHaveTexts(["Docs (2)"]);
  await press(page, "ArrowDown", "F2");
  await typeName(page, "Never", "Escape");
  await press(page, "F2");
  await typeName(page, "x/y");
  await expect(notice(page, "no slash")).toBeVisible();
  await press(page, "F2");
  await typeName(page, "b");
  await expect(selected(page)).toHaveTexts(["b (2).txt"]);
  await expect(names(page)).toHaveTexts(["Docs", "Docs (2)", "b (2).txt", "b.txt", "c.txt"]);
});

test.each(["Control", "Meta"])("%s with X, C, V and D moves, copies and duplicates", async (held) => {
  const { page } = await openFolder();
  await press(page, "End", `${held}+x`, "Home", "Enter");
  await expect(names(page)).toHaveTexts([]);
  await press(page, `${held}+v`);
  await expect(selected(page)).toHaveTexts(["c.txt"]);
  await press(page, `${held}+d`);
  await expect(selected(page)).toHaveTexts(["c (2).txt"]);
  await press(page, `${held}+a`, `${held}+c`, "ArrowLeft");
  await expect(names(page)).toHaveTexts(["Docs", "a.txt", "b.txt"]);
  await press(page, `${held}+v`);
  await expect(names(page)).toHaveTexts(["Docs", "a.txt", "b.txt", "c (2).txt", "c.txt"]);
});

test("a cut folder does not go into itself, and Esc takes the cut back", async () => {
  const { page } = await openFolder();
  await press(page, "Home", "Control+x", "Enter");
  await expect(names(page)).toHaveTexts([]);
  await press(page, "Control+v");
  await expect(notice(page, "A folder cannot move into itself.")).toBeVisible();
  await press(page, "ArrowLeft");
  await expect(item(page, "Docs")).toHaveAttributes({ "data-leaving": "true" });
  await press(page, "Escape");
  await expect(item(page, "Docs")).toHaveAttributes({ "data-leaving": "false" });
});

test("Del and Cmd+Backspace delete, and F5 reads the folder again without loading the page", async () => {
  const { page, folder } = await openFolder();
  await press(page, "End", "Shift+ArrowUp", "Delete");
  await expect(names(page)).toHaveTexts(["Docs", "a.txt"]);
  await press(page, "Home", "Meta+Backspace");
  await expect(names(page)).toHaveTexts(["a.txt"]);
  await library.file("new.txt", folder.id);
  await press(page, "Home", "F5");
  await expect(names(page)).toHaveTexts(["a.txt", "new.txt"]);
  await expect(selected(page)).toHaveTexts(["a.txt"]);
});

test("no key fires while typing a name or a search", async () => {
  const { page } = await openFolder();
  const keys = ["Home", "End", "ArrowUp", "Control+a", "Control+c", "Control+x", "Delete", "Control+d", "F2"];
  await click(page, "b.txt");
  await page.getByRole("searchbox").focus();
  await press(page, ...keys, "Escape");
  await expect(page.getByRole("searchbox")).toBeFocused();
  await grid(page).focus();
  await press(page, "F2", ...keys, "Control+v", "Alt+n");
  await expect(grid(page).getByRole("textbox")).toHaveAttributes({ "aria-label": "Name" });
  await press(page, "Escape", "F5");
  await idle(page);
  await expect(names(page)).toHaveTexts(ALL);
  await expect(selected(page)).toHaveTexts(["b.txt"]);
});

test("a folder of 10,000 items loads whole, and only the rows in view are in the page", async () => {
  const folder = await library.fill();
  const db = openDatabase({ readOnly: false });
  db.prepare(
    `with recursive n (i) as (select 1 union all select i + 1 from n where i < 10000)
     insert into ledge_files (id, name, is_folder, folder_id, owner_id, created_at)
     select printf('00000000-0000-4000-8000-%012d', i), 'Item ' || i, 1, ?, ?, 0 from n`,
  ).run(folder.id, library.key);
  db.close();
  const page = await visit(folder.path, { as: library.who });
  await expect(grid(page)).toHaveAttributes({ "aria-rowcount": "10001", "aria-busy": "false" });
  await press(page, "End");
  await expect(item(page, "Item 9999")).toBeVisible();
  await expect(selected(page)).toHaveTexts(["Item 10000"]);
  await grid(page).evaluate((element) => element.scrollTo(0, element.scrollHeight / 2));
  await expect(item(page, "Item 5005")).toBeVisible();
  expect(await page.getByRole("row").count()).toBeLessThan(50);
  await press(page, "Control+a");
  await expect(notice(page, "10,000 of 10,000 items selected")).toBeVisible();
  await button(page, "Name").click();
  await expect(names(page).first()).toHaveText("Item 10000");
  await click(page, "Item 9999");
  await press(page, "Delete");
  await expect(names(page).nth(1)).toHaveText("Item 9998");
  await press(page, "ArrowDown");
  await expect(selected(page)).toHaveTexts(["Item 9998"]);
});
