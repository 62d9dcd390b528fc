import { beforeAll, beforeEach, describe, expect, test } from "vitest";
import { cast, worker } from "../../support/app.ts";
import { resetBlog } from "../../support/blog.ts";
import { costOf, runCron, sql, traces } from "../../support/client.ts";
import { watchConsole } from "../../support/mailbox.ts";

const seen = watchConsole();
const count = async (table, where = "1") =>
  (await sql(`select count(*) as n from ${table} where ${where}`))[0].n;
const undo = (client, response) => client.post(`_undo/${response.headers.get("ledge-commit")}`);
let as;

const addTags = (total) =>
  sql(
    `with recursive n (i) as (select 3 union all select i + 1 from n where i < ${total}) insert into tags select i, iif(i < 6, 'old ', 'tag ') || i from n`,
  );

beforeAll(async () => {
  as = await cast();
});
beforeEach(() => resetBlog(as));

describe("a bulk edit", () => {
  test("deletes the 3 of 10 that a search matches, and none with a misspelt filter or nothing selected", async () => {
    await addTags(10);
    const refused = [
      await as.editor.post("_bulk/tags?filter[nmae][contains]=old", { all: true, delete: true }),
      await as.editor.post("_bulk/tags?fliter[name][contains]=old", { all: true, delete: true }),
      await as.editor.post("_bulk/tags", { keys: [], delete: true }),
      await as.editor.post("_bulk/tags", { delete: true }),
      await as.editor.post("_bulk/tags?q=old", { all: true, count: 2, delete: true }),
    ];
    expect([refused.map(({ status }) => status), await count("tags")]).toEqual([
      [400, 400, 400, 400, 409],
      10,
    ]);
    expect((await as.editor.post("_bulk/tags/preview?q=old", { all: true })).data.count).toBe(3);
    expect([
      (await as.editor.post("_bulk/tags?q=old", { all: true, count: 3, delete: true })).data.count,
      await count("tags"),
    ]).toEqual([3, 7]);
  });

  test("takes the rows that `search` finds, whatever their case and accents", async () => {
    await addTags(10);
    const { data } = await as.editor.post("_bulk/tags?search=ÓLD", { all: true, count: 3, delete: true });
    expect([data.count, await count("tags")]).toEqual([3, 7]);
  });

  test("is all or nothing under a row rule", async () => {
    const before = await traces();
    expect((await as.author2.post("_bulk/posts", { all: true, set: { categoryId: null } })).status).toBe(403);
    expect(
      (await as.author2.post("_bulk/posts", { keys: ["2", "3"], set: { categoryId: null } })).status,
    ).toBe(404);
    expect(await traces()).toEqual(before);
  });

  test("takes 10,000 rows as one commit that can be undone, and no more", async () => {
    await addTags(10_001);
    expect((await as.admin.post("_bulk/tags", { all: true, delete: true })).status).toBe(413);
    const done = await as.admin.post("_bulk/tags?filter[id][neq]=2", { all: true, delete: true });
    expect([done.data.count, costOf(done).trips, await count("post_tags")]).toEqual([10_000, 3, 0]);
    expect([(await undo(as.admin, done)).status, await count("tags"), await count("post_tags")]).toEqual([
      200, 10_001, 3,
    ]);
  });

  test("runs an action on each row, and its undo sends no mail", async () => {
    expect((await as.editor.post("_bulk/posts", { all: true, action: "publishPost" })).json.detail).toContain(
      "1 of these 3 posts",
    );
    const done = await as.editor.post("_bulk/posts?filter[published]=false", {
      all: true,
      action: "publishPost",
    });
    expect(new Set(seen.mails.map(({ to }) => to))).toEqual(
      new Set(["author@example.com", "author2@example.com"]),
    );
    expect([
      (await undo(as.editor, done)).status,
      await count("posts", "published"),
      seen.mails.length,
    ]).toEqual([200, 1, 2]);
  });
});

test("a post and its tags save as one commit, and a refusal names its operation", async () => {
  const link = (tagId) => ({ type: "create", table: "post_tags", values: { postId: { $keyOf: 0 }, tagId } });
  const post = { type: "create", table: "posts", values: { title: "T", slug: "t", content: "C" } };
  expect((await as.author.post("_commit", { operations: [post, link(1), link(9)] })).json).toMatchObject({
    status: 422,
    operation: 2,
  });
  expect((await as.author.post("_commit", { operations: [link(1)] })).status).toBe(400);
  const done = await as.author.post("_commit", { operations: [post, link(1), link(2)] });
  expect(done.data.rows.map(({ _label }) => _label)).toEqual(["T", "T · first", "T · second"]);
  expect([(await undo(as.author, done)).status, await count("posts")]).toEqual([200, 3]);
});

test("history has the shape of the API, and hides notes, drafts and unreadable names", async () => {
  await sql("delete from ledge_changes");
  await as.admin.patch("posts/2", { editorNotes: "NOTE-NEW" });
  await as.admin.patch("posts/2", { title: "Renamed" });
  await as.editor.post("_actions/publishPost", { key: "2" });
  const [full, own, open] = [
    await as.admin.get("_history/posts/2"),
    await as.author.get("_history/posts/2"),
    await as.visitor.get("_history/posts/2"),
  ];
  expect(full.data[1]).toMatchObject({
    commit: expect.any(String),
    at: expect.any(String),
    actor: { name: "admin" },
    event: "UPDATE",
    before: { title: "My draft" },
    after: { title: "Renamed" },
  });
  expect([full.data.length - own.data.length, own.data[1].actor, costOf(full).trips]).toEqual([1, null, 2]);
  expect(own.text + open.text).not.toContain("NOTE-");
  expect(open.text).not.toContain("My draft");
  expect((await as.reader.get("_history/posts/3")).status).toBe(404);
});

test("the activity log is all commits for admins, and their own for others", async () => {
  await sql("delete from ledge_commits");
  const [edit] = [await as.author.patch("posts/2", { title: "Mine" }), await as.editor.delete("posts/3")];
  await undo(as.author, edit);
  const lines = async (client) =>
    (await client.get("ledge_commits?sort=event")).data.map((row) =>
      [row.actorName, row.event, row.subject, row.size, row.undone].join(),
    );
  expect(await lines(as.admin)).toEqual([
    "editor,deleted,Their draft,3,false",
    "author,undid,My draft,1,false",
    "author,updated,Mine,1,true",
  ]);
  expect([
    (await lines(as.author)).length,
    (await as.admin.delete(`ledge_commits/${edit.headers.get("ledge-commit")}`)).status,
  ]).toEqual([2, 403]);
});

test("an undo cannot remove the last admin, nor be made by someone who is no longer one", async () => {
  const promoted = await as.admin.patch(`ledge_users/${as.editor.user.id}`, { role: "admin" });
  const stepped = await as.admin.patch(`ledge_users/${as.admin.user.id}`, { role: "editor" });
  expect([(await undo(as.admin, stepped)).status, (await undo(as.editor, promoted)).json.detail]).toEqual([
    403,
    expect.stringContaining("last admin"),
  ]);
  expect([(await undo(as.editor, stepped)).status, (await undo(as.admin, promoted)).status]).toEqual([
    200, 200,
  ]);
});

test("a search across tables gives the row with the typed key first", async () => {
  await sql(
    "insert into tags (id, name) select 9000 + value, 'of 9050, ' || value from json_each('[1,2,3,4,5,6,50]')",
  );
  const { data } = await as.admin.get("_search?search=9050");
  expect(data.map(({ key }) => key)).toEqual(["9050", "9001", "9002", "9003", "9004"]);
});

test("a search across tables and a shared view each follow the rules", async () => {
  expect((await as.author.get("_search?q=draft")).data).toEqual([
    { table: "posts", key: "2", label: "My draft" },
    { table: "post_tags", key: "2~1", label: "My draft · first" },
  ]);
  for (const [tableName, shared] of [
    ["posts", true],
    ["posts", false],
    ["secrets", true],
  ]) {
    await as.admin.post("ledge_views", { name: `${tableName} ${shared}`, tableName, shared, search: "?q=a" });
  }
  expect((await as.reader.get("ledge_views")).data.map(({ name, _can }) => [name, _can.update])).toEqual([
    ["posts true", false],
  ]);
});

test("the change log is kept for as many days as configured", async () => {
  const inDays = (days) => Math.ceil(Date.now() / 3_600_000 + days * 24) * 3_600_000;
  await sql("delete from ledge_changes");
  await as.admin.patch("posts/1", { title: "Old" });
  const left = async (days, vars) => runCron(worker, inDays(days), vars).then(() => count("ledge_changes"));
  expect([
    await left(89),
    await left(400, { HISTORY_DAYS: "0" }),
    await left(91),
    await count("ledge_commits"),
  ]).toEqual([1, 1, 0, 0]);
});
