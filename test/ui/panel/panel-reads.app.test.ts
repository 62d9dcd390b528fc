import { beforeAll, beforeEach, expect, test } from "vitest";
import { cast } from "../../support/app.ts";
import { resetBlog } from "../../support/blog.ts";
import { costOf, sql } from "../../support/client.ts";

let as;
beforeAll(async () => {
  as = await cast();
});
beforeEach(() => resetBlog(as));

test("but for its charts of every row, which it keeps, the overview reads no more when its tables and the log grow fourfold", async () => {
  const arrange = (value) => as.admin.put("_preferences/list.widgets:", { value });
  await arrange({ hidden: ["Posts by category 0", "Posts begun in the last 30 days 0"] });
  // The first visit is planned with the preferences from before.
  await as.admin.page("/admin");
  const numbers = "with recursive n (i) as (select ?1 union all select i + 1 from n where i < ?2)";
  const { id } = as.author.user;
  const read = [];
  for (const range of [
    [10, 2000],
    [2001, 8000],
  ]) {
    await sql(
      `${numbers} insert into posts (id, title, slug, content, published, author_id, created_at) select i, 't', i, '', 1, ?3, 1 from n`,
      ...range,
      id,
    );
    await sql(
      `${numbers} insert into comments (id, post_id, author_id, body, created_at) select i, i, ?3, '', i from n`,
      ...range,
      id,
    );
    await sql(
      `${numbers} insert into ledge_commits (id, at, event, table_name, size) select i, ?3, 'UPDATE', 'posts', 1 from n`,
      ...range,
      Date.now(),
    );
    read.push(costOf(await as.admin.page("/admin")).rows);
  }
  expect(read[1]).toBe(read[0]);
  await arrange(null);
  const [first, second] = [await as.admin.page("/admin"), await as.admin.page("/admin")];
  expect([costOf(first).rows > 16_000, costOf(second).rows <= read[0]]).toEqual([true, true]);
});

test("a record's related rows, and their count, are only those that the viewer may read", async () => {
  const titles = ["Out now", "My draft", "Their draft"];
  const shownTo = async (client) => {
    const { text } = await client.page("/admin/categories/1");
    return [titles.filter((title) => text.includes(title)), />(\d) posts?</.exec(text)?.[1]];
  };
  expect(await shownTo(as.reader)).toEqual([["Out now"], "1"]);
  expect(await shownTo(as.author)).toEqual([["Out now", "My draft"], "2"]);
  expect(await shownTo(as.editor)).toEqual([titles, "3"]);
});
