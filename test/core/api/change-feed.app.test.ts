import { beforeAll, beforeEach, expect, test } from "vitest";
import { cast } from "../../support/app.ts";
import { resetBlog } from "../../support/blog.ts";
import { costOf, sql } from "../../support/client.ts";

let as, start;
beforeAll(async () => {
  as = await cast();
});
beforeEach(async () => {
  await resetBlog(as);
  start = (await as.admin.get("_changes?since=latest")).json.next;
});

const feed = async (client, more = "") => (await client.get(`_changes?since=${start}${more}`)).json;
const brief = ({ data }) => data.map(({ event, table, key }) => `${event} ${table} ${key}`);
const addTags = (count) =>
  as.admin.post("_commit", {
    operations: Array.from({ length: count }, (_, at) => ({
      type: "create",
      table: "tags",
      values: { name: `tag ${at}` },
    })),
  });

async function allPages(client, since = start) {
  const page = (await client.get(`_changes?since=${since}`)).json;
  return page.more ? [page, ...(await allPages(client, page.next))] : [page];
}

test("changes come oldest first as the history has them, and the cursor goes on from the end", async () => {
  await as.admin.patch("posts/1", { title: "Edited" });
  await as.admin.delete("tags/2");
  const page = await feed(as.admin);
  expect([brief(page), page.more]).toEqual([["UPDATE posts 1", "DELETE tags 2"], false]);
  expect(page.data[0]).toEqual({ ...(await as.admin.get("_history/posts/1")).data[0], key: "1" });
  expect(brief(await feed(as.admin, "&tables=tags"))).toEqual(["DELETE tags 2"]);

  start = page.next;
  expect(await feed(as.admin)).toEqual({ data: [], next: start, more: false });
  await as.admin.patch("tags/1", { name: "later" });
  expect(brief(await feed(as.admin))).toEqual(["UPDATE tags 1"]);
});

test("pages give each change once, and end early when the rows are large", async () => {
  await addTags(230);
  const pages = await allPages(as.reader);
  expect(pages.map(({ data }) => data.length)).toEqual([100, 100, 30]);
  expect(new Set(pages.flatMap(brief)).size).toBe(230);

  await sql("update posts set content = ? where id = 2", "x".repeat(900_000));
  for (const letter of "abcdef") await as.admin.patch("posts/2", { title: letter });
  expect((await allPages(as.admin, pages[2].next)).map(({ data }) => data.length)).toEqual([4, 2]);
});

test("nobody gets a row or a field that is hidden from them, nor learns that one changed", async () => {
  await as.editor.patch("posts/1", { editorNotes: "NOTE-NEW" });
  await as.author.patch("posts/2", { title: "Secret plan" });
  await as.author.patch("posts/1", { title: "Public" });
  await as.author2.delete("posts/3");
  const [reader, author] = [await feed(as.reader), await feed(as.author)];
  expect([brief(reader), brief(author)]).toEqual([["UPDATE posts 1"], ["UPDATE posts 2", "UPDATE posts 1"]]);
  expect(brief(await feed(as.author2))).toEqual(["UPDATE posts 1", "DELETE posts 3"]);
  expect(JSON.stringify([reader, author])).not.toContain("NOTE-");
});

test("a withdrawn row leaves only its key, also once it is deleted", async () => {
  await as.author.patch("posts/1", { title: "Regretted" });
  await as.admin.patch("posts/1", { published: false });
  const withdrawn = [{ event: "UPDATE", key: "1", before: null, after: null }];
  expect((await feed(as.reader)).data).toMatchObject(withdrawn);
  await as.admin.delete("posts/1");
  expect((await feed(as.reader)).data).toMatchObject(withdrawn);
  expect((await feed(as.author)).data.map(({ before }) => before.title)).toEqual([
    "Out now",
    "Regretted",
    "Regretted",
  ]);
});

test("a page looks past changes that are hidden, and a poll that finds nothing is cheap", async () => {
  const operations = Array.from({ length: 150 }, (_, at) => ({
    type: "create",
    table: "posts",
    values: { title: "Draft", slug: `draft-${at}`, content: "Text" },
  }));
  await as.author.post("_commit", { operations });
  await as.admin.patch("tags/1", { name: "seen" });
  const page = await feed(as.reader);
  expect([brief(page), page.more]).toEqual([["UPDATE tags 1"], false]);
  expect(costOf(await as.admin.get(`_changes?since=${page.next}`)).rows).toBeLessThan(100);
});

test("a cursor that the log no longer holds is gone, and the oldest that it does hold works", async () => {
  await addTags(3);
  const last = Number(start) + 3;
  await sql("delete from ledge_changes where seq <= ?", last - 2);
  const answers = await Promise.all(
    [`since=${start}`, `since=${last + 1}`, "since=-1", "since=", "tables=ledge_sessions"].map((query) =>
      as.admin.get(`_changes?${query}`),
    ),
  );
  expect(answers.map(({ status }) => status)).toEqual([410, 410, 400, 400, 404]);
  expect(answers[0].json.detail).toContain("older than the change log");
  expect([
    (await as.admin.get(`_changes?since=${last - 2}`)).data.length,
    (await as.admin.get("_changes")).data.length,
  ]).toEqual([2, 2]);

  await sql("delete from ledge_changes");
  expect((await as.admin.get(`_changes?since=${last}`)).json).toEqual({
    data: [],
    next: `${last}`,
    more: false,
  });
  expect((await as.admin.get(`_changes?since=${last - 1}`)).status).toBe(410);
});
