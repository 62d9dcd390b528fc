import { beforeAll, beforeEach, expect, test } from "vitest";
import { cast } from "../../support/app.ts";
import { resetBlog } from "../../support/blog.ts";
import { costOf, sql } from "../../support/client.ts";

let as;
beforeAll(async () => {
  as = await cast();
});
beforeEach(async () => {
  await resetBlog(as);
  await sql("delete from ledge_pins");
});

const pin = (client, name, search, more = {}) =>
  client.post("ledge_pins", { name, tableName: "posts", search, ...more });
const textOf = ({ text }) =>
  text.replace(/<(script|style)[^]*?<\/\1>|<!--.*?-->/g, "").replace(/(<[^>]+>)+/g, "|");

test("a dashboard of 12 widgets is one round trip", async () => {
  for (const by of [
    "authorId",
    "published",
    "createdAt:day",
    "createdAt:week",
    "categoryId.name",
    "createdAt:month,authorId",
  ])
    await pin(as.admin, `By ${by}`, `?layout=chart&by=${by}`);
  await pin(as.admin, "Published", "?filter[published]=true");
  await as.admin.page("/admin");
  const page = await as.admin.page("/admin");
  expect([
    page.text.split('class="ledge-dashboard"')[1].split("</section>")[0].match(/<h3/g).length,
    costOf(page).trips,
  ]).toEqual([12, 1]);
});

test("a shared pin shows each viewer their own rows, and is absent where its fields are hidden", async () => {
  await pin(as.admin, "All posts", "?layout=chart&chart=figure", { shared: true });
  await pin(as.admin, "Noted", "?layout=chart&by=editorNotes", { shared: true });
  const { data: own } = await pin(as.admin, "Private", "?");
  const [admin, reader] = [textOf(await as.admin.page("/admin")), textOf(await as.reader.page("/admin"))];
  const totalFor = async (client) => (await client.get("posts?count=true")).json.total;
  expect([admin, reader].map((text) => Number(/All posts\|[^|]*\|(\d+)/.exec(text)[1]))).toEqual([
    await totalFor(as.admin),
    await totalFor(as.reader),
  ]);
  expect(
    [admin, reader].map(
      (text) => ["Noted", "NOTE-ONE", "Private"].filter((word) => text.includes(word)).length,
    ),
  ).toEqual([3, 0]);
  expect([
    (await as.reader.get(`ledge_pins/${own.id}`)).status,
    (await pin(as.reader, "Theirs", "?", { ownerId: own.ownerId })).status,
  ]).toEqual([404, 422]);
});

test("a pin that names nothing says so to its owner, and breaks nobody's overview", async () => {
  for (const search of ["?filter[x=1", "?layout=chart&by=title:month", "?sort=gone"])
    await pin(as.author, "Broken", search, { shared: true });
  const [own, other] = [await as.author.page("/admin"), await as.reader.page("/admin")];
  expect([
    textOf(own).match(/no longer available/g).length,
    other.status,
    other.text.includes("Broken"),
  ]).toEqual([3, 200, false]);
});

test("the released widgets count every row", async () => {
  await sql(`with recursive n(i) as (select 1 union all select i + 1 from n where i < 1200)
    insert into posts (title, slug, content, author_id, created_at) select 'x', 's' || i, '', (select min(id) from ledge_users), 0 from n`);
  const [{ drafts, none }] = await sql(
    "select sum(not published) as drafts, sum(category_id is null) as none from posts",
  );
  const text = textOf(await as.admin.page("/admin"));
  expect(text).toContain(`Drafts|${drafts.toLocaleString("en")}|`);
  expect(text).toContain(`None|${none.toLocaleString("en")}|`);
});

test.each(["groups", "board", "calendar", "chart"])(
  "the %s arrives whole, and without what its viewer may not read",
  async (layout) => {
    await sql("update posts set published_at = unixepoch()");
    const path = `/admin/posts?layout=${layout}`;
    const [admin, reader] = [await as.admin.page(path), await as.reader.page(`${path}&by=editorNotes`)];
    expect([admin.status, reader.status]).toEqual([200, 200]);
    expect(textOf(admin)).toContain(
      layout === "chart" ? "Number of posts, by month of published at" : "My draft",
    );
    expect(reader.text).toContain("is not available and was left out");
    expect(reader.text).not.toMatch(/My draft|NOTE-ONE/);
  },
);

test("a chart of a period has a bar for each of its days, also before the first row", async () => {
  await sql("update posts set created_at = unixepoch()");
  const { text } = await as.admin.page(
    "/admin/posts?layout=chart&by=createdAt:day&filter[createdAt][within]=last_90_days",
  );
  expect(text.split('class="ledge-figures"')[1].match(/scope="row"/g)).toHaveLength(90);
});
