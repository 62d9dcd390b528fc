import { beforeAll, beforeEach, expect, test } from "vitest";
import { cast, worker } from "../support/app.ts";
import { resetBlog } from "../support/blog.ts";
import { runOnceIn, signedIn, sql } from "../support/client.ts";
import { watchConsole } from "../support/mailbox.ts";
import { listening } from "../support/socket.ts";

const seen = watchConsole();
let as;

beforeAll(async () => {
  as = await cast();
});
beforeEach(() => resetBlog(as));

test("a visitor lists no drafts, and sees names but no addresses", async () => {
  const { json } = await as.visitor.get("posts?count=true");
  expect(json).toMatchObject({
    total: 1,
    data: [{ slug: "out", _labels: { authorId: "author", categoryId: "News" } }],
  });
  expect((await as.visitor.get("ledge_users")).data.map((user) => [user.name, user.email])).toEqual([
    ["author", undefined],
    ["reader", undefined],
  ]);
  expect((await as.visitor.get("post_tags")).data.map((link) => link._label)).toEqual(["Out now · first"]);
});

test("grants combine per row: a reader's own address shows, sorts and matches, and nobody else's", async () => {
  const names = async (query) => (await as.reader.get(`ledge_users?${query}`)).data.map((user) => user.name);
  expect(await names("q=example.com")).toEqual(["reader"]);
  expect(await names("filter[email][starts_with]=author")).toEqual([]);
  const { json, text } = await as.reader.get("ledge_users?sort=email&limit=1");
  expect([json.data[0].name, typeof json.next]).toEqual(["author", "string"]);
  expect(text).not.toContain("example");
});

test("search never matches a field that the role cannot read", async () => {
  expect([
    (await as.author.get("posts?q=NOTE-")).data.length,
    (await as.editor.get("posts?q=NOTE-")).data.length,
  ]).toEqual([0, 2]);
});

test("each row says what its reader may do", async () => {
  const can = async (client) =>
    (await client.get("posts?sort=id")).data.map(({ _can }) =>
      Object.keys(_can)
        .filter((verb) => _can[verb])
        .join(),
    );
  expect(await can(as.author)).toEqual(["read,update,comment", "read,update,delete,comment"]);
  expect((await as.author.get("posts/2")).data._editable).toEqual([
    "title",
    "slug",
    "content",
    "categoryId",
    "coverId",
  ]);
  expect((await as.editor.get("posts/1")).data._actions).toEqual({
    publishPost: false,
    unpublishPost: true,
    schedulePost: false,
    addComment: true,
  });
});

test("the server stamps the author", async () => {
  const { data } = await as.author2.post("posts", { title: "T", slug: "t", content: "C" });
  expect(data).toMatchObject({
    authorId: as.author2.user.id,
    published: false,
    createdAt: expect.any(String),
  });
});

test("publishing twice at once mails the author once, with what the database holds", async () => {
  await sql("update posts set title = '<b>Bold</b>' || char(10) || 'Bcc: x' where id = 2");
  expect((await as.editor.post("_actions/publishPost", { key: "2", title: "Forged" })).status).toBe(422);
  const answers = await Promise.all(
    [as.editor, as.admin].map((client) => client.post("_actions/publishPost", { key: "2" })),
  );
  expect(answers.map(({ status }) => status).toSorted((a, b) => a - b)).toEqual([200, 409]);
  expect(seen.mails).toMatchObject([
    {
      to: "author@example.com",
      subject: "Published: <b>Bold</b> Bcc: x",
      link: "http://localhost/posts/mine",
    },
  ]);
  expect(seen.mails[0].text).toContain("“<b>Bold</b> Bcc: x”");

  const { text } = await as.admin.page("/admin/_/mail");
  expect(text).toContain("author@example.com");
  expect(text).not.toContain("has published");
});

test("Markdown is rendered, and HTML in it or in a comment stays text", async () => {
  await as.author.patch("posts/1", {
    content: "**Bold** <script>alert(1)</script> [x](javascript:alert(1))\n\n<img src=x onerror=alert(1)>",
  });
  await as.reader.post("comments", { postId: 1, body: "<script>alert(2)</script>" });
  const { text } = await as.visitor.page("/posts/out");
  expect(text.replaceAll("<!-- -->", "")).toContain("<strong>Bold</strong> &lt;script&gt;");
  expect(text).not.toMatch(/<script>alert|href="javascript|<img src="?x/);
});

test("a delete's preview counts only what the viewer may read, and comments go with their post", async () => {
  expect((await as.editor.page("/admin/categories/1/delete")).text).toContain("3 posts");
  await as.editor.delete("posts/1");
  expect(await sql("select id from comments")).toEqual([{ id: 2 }, { id: 3 }]);
  expect((await as.admin.delete(`ledge_users/${as.author.user.id}`)).json.detail).toMatch(
    /still used by .*1 post/,
  );
});

test("a duplicate slug is a message at its field, with no SQL in the answer or the log", async () => {
  const { status, json, text } = await as.author.patch("posts/2", { slug: "theirs" });
  expect([status, json.errors]).toEqual([422, { slug: "Another post already has this slug." }]);
  expect(text).not.toMatch(/sqlite|constraint|update /i);
  expect([seen.lines, seen.errors]).toEqual([[], []]);
});

test("a plain form changes only what was edited, and merges with another's save", async () => {
  await sql("update posts set content = 'One' || char(10) || 'Two' || char(13) || 'Three' where id = 1");
  const shown = {
    title: "Out now",
    content: "One\nTwo\rThree",
    publishedAt: "2023-11-14T22:13:20.000Z",
    editorNotes: "NOTE-ONE",
  };
  const form = {
    _form: JSON.stringify({ shown, zone: "Pacific/Auckland" }),
    title: "Out now",
    content: "One\r\nTwo\r\nThree",
    publishedAt: "2023-11-15 11:13:20",
  };
  await as.author.patch("posts/1", { title: "Theirs" });

  expect((await as.admin.submit("/admin/posts/1", { ...form, editorNotes: "" })).status).toBe(303);
  expect((await as.admin.get("posts/1")).data).toMatchObject({
    ...shown,
    title: "Theirs",
    editorNotes: null,
  });
  const refused = await as.admin.submit("/admin/posts/1", { ...form, title: "Mine" });
  expect(refused.status).toBe(409);
});

test("publishing notifies the author, whose next page brings that along", async () => {
  const { data } = await as.author2.post("posts", { title: "Belled", slug: "belled", content: "C" });
  await as.editor.post("_actions/publishPost", { key: data._key });
  expect((await as.author2.get("_context")).data.notifications[0]).toMatchObject({
    title: "Published: Belled",
    href: "/posts/belled",
    read: false,
  });
  expect((await as.author2.page("/admin/tags")).text).toMatch(/Notifications, \d+ unread/);
  expect((await as.reader.page("/admin/tags")).text).not.toContain("Belled");
});

test("signing out closes an open socket at once", async () => {
  const editor = await signedIn(worker, as.editor.user);
  const socket = await listening(editor, "posts");
  await editor.submit("/logout");
  await expect.poll(() => socket.closed).toBe(4401);
});

test("an editor schedules a post, which is published and mailed at that time and no sooner", async () => {
  const schedule = (client, key, at) => client.post("_actions/schedulePost", { key, at: new Date(at) });
  expect((await schedule(as.author, 2, Date.now() + 60_000)).status).toBe(403);
  expect((await schedule(as.editor, 2, Date.now() - 60_000)).json.errors).toHaveProperty("at");
  await schedule(as.editor, 3, Date.now() + 3_600_000);
  await schedule(as.editor, 2, Date.now() + 3000);
  const [later, soon] = await sql("select id from ledge_runs order by rowid");

  expect((await runOnceIn(as.editor, soon.id)).output).toEqual({ published: true });
  expect(await sql("select id from posts where published")).toEqual([{ id: 1 }, { id: 2 }]);
  expect(await sql("select count(*) as mails from ledge_outbox where kind = 'mail'")).toEqual([{ mails: 1 }]);
  expect((await as.editor.post("_actions/cancelRun", { key: later.id })).data.row.status).toBe("cancelled");
});
