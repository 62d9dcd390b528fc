import { describe, expect, test } from "vitest";
import { api } from "../../support/browser/data.ts";
import { button, field, fill, holdRequests } from "../../support/browser/screen.ts";
import { goTo, visit } from "../../support/browser/visit.ts";

const ROWS = [
  { name: "Sweep", points: 3, due: "2024-07-31T10:00:00.000Z" },
  { name: "Cook", points: 5, done: true, due: "2024-08-01T00:00:00.000Z" },
  { name: "😀 Smile", points: null },
  { name: "Ａ wide", points: 3 },
  { name: "air", points: -1 },
];

const QUERIES = [
  [{}, "Sweep, Cook, 😀 Smile, Ａ wide, air"],
  [{ points: 3 }, "Sweep, Ａ wide"],
  [{ points: null }, "😀 Smile"],
  [{ done: true, points: undefined }, "Cook"],
  [{ points: { $ne: 3 } }, "Cook, 😀 Smile, air"],
  [{ points: { $ne: null, $lt: 5 } }, "Sweep, Ａ wide, air"],
  [{ points: { $gt: -1, $lte: 3 } }, "Sweep, Ａ wide"],
  [{ points: { $gte: 5 } }, "Cook"],
  [{ name: { $in: ["air", "cook"] } }, "air"],
  [{ points: { $nin: [3, 5] } }, "😀 Smile, air"],
  [{ points: { $in: [] } }, ""],
  [{ points: { $nin: [] }, $limit: 2 }, "Sweep, Cook"],
  [{ due: "2024-07-31" }, "Sweep"],
  [{ due: { $gt: "2024-07-31" } }, "Cook"],
  [{ $sort: { name: 1 } }, "Cook, Sweep, air, Ａ wide, 😀 Smile"],
  [{ $sort: { points: -1 } }, "Cook, Ａ wide, Sweep, air, 😀 Smile"],
  [{ $sort: { points: 1, name: -1 }, $skip: 1, $limit: 2 }, "air, Ａ wide"],
  [{ $skip: 5 }, ""],
  [{ $limit: 0 }, ""],
  [{ nope: 1 }, 400],
  [{ points: { $like: 1 } }, 400],
  [{ points: "many" }, 400],
  [{ $sort: { points: 2 } }, 400],
  [{ $limit: -1 }, 400],
];

/** Opens the lab's page on an empty table. `call` gives a method's result, or the problem that it threw. */
async function open(source) {
  const page = await visit(`/lab/tables/${source}`, { refusals: [404, 409, 422] });
  const call = (method, ...args) =>
    page.evaluate(
      ([name, given]) => window.chores[name](...given).catch((error) => error.problem),
      [method, args],
    );
  for (const { _key } of await call("list")) await call("remove", _key);
  return { page, call };
}

describe.each(["api", "memory", "indexedDb"])("the %s interface", (source) => {
  test("keeps the contract", async () => {
    const { call } = await open(source);
    const created = [];
    for (const row of ROWS) created.push(await call("create", row));
    expect(created[0]).toMatchObject({ ...ROWS[0], id: 1, done: false, _key: "1", _label: "Sweep" });
    for (const [query, expected] of QUERIES) {
      const found = await call("list", query);
      expect(found.status ?? found.map(({ name }) => name).join(", "), JSON.stringify(query)).toBe(expected);
    }
    expect(await call("find", 2)).toMatchObject(ROWS[1]);
    expect(await call("find", "99")).toBeNull();
    expect(await call("update", 1, { points: null })).toMatchObject({ name: "Sweep", points: null });
    expect(await call("update", 1, { points: 7 }, { points: 3 })).toMatchObject({
      status: 409,
      current: { points: null },
    });
    for (const values of [{}, { name: "Cook" }, { name: "x".repeat(21) }])
      expect(await call("create", values)).toMatchObject({
        status: 422,
        errors: { name: expect.any(String) },
      });
    expect(await call("update", 1, { name: "Cook" })).toMatchObject({ status: 422 });
    expect(await call("remove", 2)).toBeUndefined();
    expect([(await call("remove", 2)).status, (await call("update", 2, { points: 1 })).status]).toEqual([
      404, 404,
    ]);
    expect(await call("list")).toHaveLength(4);
  });

  test("drives the same providers and forms", async () => {
    const { page, call } = await open(source);
    const listed = page.getByRole("list", { name: "Open" }).getByRole("listitem");
    const [fresh, chosen] = [
      page.getByRole("form", { name: "New" }),
      page.getByRole("region", { name: "Chosen" }),
    ];
    const keys = [];
    for (const [index, name] of ["One", "Two", "Three"].entries())
      keys.push((await call("create", { name, points: index + 1 })).id);
    await fill(fresh, { Name: "Four", Points: "4" });
    await button(fresh, "Create").click();
    await expect(listed).toHaveTexts(["Four", "Three", "Two"]);

    // The first is past the limit, so it has to be fetched.
    await fill(page, { Key: String(keys[0]) });
    await fill(chosen, { Points: "9" });
    await call("update", keys[0], { name: "First" });
    await expect(field(chosen, "Name")).toHaveValue("First");
    await button(chosen, "Save").click();
    await expect(listed).toHaveTexts(["First", "Four", "Three"]);
    await call("update", keys[2] + 1, { done: true });
    await expect(listed).toHaveTexts(["First", "Three", "Two"]);
    await button(page, "Remove").click();
    await expect(chosen).toHaveText("Absent");
    await button(page, "Remove").click();
    await expect(page.getByText("404")).toBeVisible();

    await fill(page, { "At least": "3" });
    await button(page, "Search").click();
    await expect(page.getByTitle("Found")).toHaveText("Found: Three, Four.");
    await expect(listed).toHaveTexts(["Three", "Two"]);
  });
});

test("IndexedDB keeps its rows over a reload", async () => {
  const { page, call } = await open("indexedDb");
  await call("create", { name: "Kept" });
  await goTo(page, "/lab/tables/indexedDb");
  await expect(page.getByTitle("Found")).toHaveText("Found: Kept.");
});

test("of two searches, the later wins although it answers first", async () => {
  const { page } = await open("api");
  for (const points of [1, 2]) await api.create("chores", { name: `Worth ${points}`, points });
  const release = await holdRequests(page, "**/chores?filter%5Bpoints%5D%5Bgte%5D=1&*");
  for (const least of ["1", "2"]) {
    await fill(page, { "At least": least });
    await button(page, "Search").click();
  }
  await expect(page.getByTitle("Found")).toHaveText("Found: Worth 2.");
  await Promise.all([page.waitForEvent("requestfinished"), release()]);
  await api.create("chores", { name: "Later" });
  await expect(page.getByRole("list", { name: "Open" })).toHaveText("Later");
  await expect(page.getByTitle("Found")).toHaveText("Found: Worth 2.");
});
