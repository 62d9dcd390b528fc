import { expect, inject, test } from "vitest";
import { violations } from "../../support/browser/axe.ts";
import { api, newUser, unique } from "../../support/browser/data.ts";
import { boxOf } from "../../support/browser/lab.ts";
import { cookieOf } from "../../support/browser/people.ts";
import { answer, button, card, column, field, fill, link, row } from "../../support/browser/screen.ts";
import { goTo, openBrowser, visit } from "../../support/browser/visit.ts";

/** Opens a page and keeps the text of every message that its socket gets. */
async function watching(path, options) {
  const page = await openBrowser(options);
  const frames = [];
  page.on("websocket", (socket) => socket.on("framereceived", ({ payload }) => frames.push(String(payload))));
  await goTo(page, path);
  return { page, frames };
}

test("an editor and a reader see exactly their share of each other's changes", async () => {
  const title = unique("live");
  const { page: reader, frames } = await watching(`/admin/posts?q=${title}`, { as: "reader" });
  const editor = await visit(`/admin/posts/new?q=${title}`, { as: "editor" });
  await fill(editor, { Title: title, Slug: title, Content: "Text", "Editor notes": "For editors alone" });
  await button(editor, "Create").click();
  await link(editor, title).click();
  await button(card(editor, title), "Publish").click();
  expect(frames.join()).not.toContain(title);
  await button(card(editor, "Publish"), "Publish").click();
  await expect(row(reader, title)).toHaveText("Published");
  await expect(reader.getByRole("navigation", { name: "Pages" })).toHaveText("1 post");

  await goTo(reader, `/posts/${title}`);
  await fill(reader, { "Your comment": "From the reader" });
  await button(reader, "Comment").click();
  await expect(editor.getByRole("region", { name: "Comments" })).toHaveText("From the reader");
  await goTo(reader, `/admin/posts?q=${title}`);
  await button(card(editor, title), "Unpublish").click();
  await button(card(editor, "Unpublish"), "Unpublish").click();
  await expect(reader.getByText("Nothing matches")).toBeVisible();
  expect(frames.join()).not.toContain("For editors alone");

  await goTo(editor, "/admin/tags");
  await editor.getByTitle(/^Notifications, \d+ unread/).click();
  await expect(card(editor, "Notifications")).toHaveText(`Published: ${title}`);
  expect(await violations(editor)).toEqual([]);
  await button(editor, "Mark all as read").click();
  await expect(editor.getByTitle(/unread/)).toBeHidden();
});

test("comments arrive, change and go on a visitor's page, with no request", async () => {
  const text = unique("comment");
  const visitor = await visit("/posts/one-rule-obeyed-everywhere", { as: null });
  const requests = [];
  visitor.on("request", (request) => /api|\.data/.test(request.url()) && requests.push(request.url()));
  const reader = await visit("/posts/one-rule-obeyed-everywhere", { as: "reader" });
  const entry = (page) => page.getByRole("article").filter({ hasText: text });
  await fill(reader, { "Your comment": text });
  await button(reader, "Comment").click();
  await expect(entry(visitor)).toHaveText("Reader");
  await expect(button(entry(visitor), "Edit")).toBeHidden();
  await button(entry(reader), "Edit").click();
  await fill(reader, { "Edit the comment": `${text}, edited` });
  await button(reader, "Save").click();
  await expect(entry(visitor)).toHaveText("edited");
  await answer(reader, "accept", () => button(entry(reader), "Delete").click());
  await expect(entry(visitor)).toBeHidden();
  expect(requests).toEqual([]);
});

test("an open form follows untouched fields, names who else is there, and keeps its edits when the record goes", async () => {
  const slug = unique("shared");
  const { _key } = await api.create("posts", { title: slug, slug, content: "First" });
  const admin = await visit(`/admin/posts/${_key}`);
  await fill(admin, { Content: "My own words" });
  const editor = await visit(`/admin/posts/${_key}`, { as: "editor" });
  await expect(admin.getByText("Also here: Editor")).toBeVisible();
  await fill(editor, { Title: `${slug} anew`, Content: "Their words" });
  await button(editor, "Save").click();
  await expect(field(admin, "Title")).toHaveValue(`${slug} anew`);
  await expect(field(admin, "Content")).toHaveValue("My own words");
  await expect(admin.getByText("Also here")).toBeHidden();
  await api.delete("posts", _key);
  await expect(admin.getByRole("alert")).toHaveText("has been deleted");
  await expect(field(admin, "Content")).toHaveValue("My own words");
  await answer(admin, "accept", () => link(admin, "Cancel").click());
});

test("a list takes changes above the view without moving", async () => {
  const page = await visit("/admin/tickets?sort=seat");
  await page.locator(".ledge-scroll").evaluate((scroller) => (scroller.scrollTop = 900));
  const watched = page.locator("tbody tr").nth(30);
  const [key, { y }] = [await watched.getAttribute("data-key"), await boxOf(watched)];
  const { name } = await api.get("tickets", key);
  const added = await api.create("tickets", { name: "Newcomer", seat: -1, price: 1 });
  await api.update("tickets", key, { name: "Renamed afar" });
  await row(page, "Newcomer").waitFor({ state: "attached" });
  expect((await boxOf(row(page, "Renamed afar"))).y).toBeCloseTo(y, 0);
  await api.delete("tickets", added._key);
  await row(page, "Newcomer").waitFor({ state: "detached" });
  expect((await boxOf(row(page, "Renamed afar"))).y).toBeCloseTo(y, 0);
  await api.update("tickets", key, { name });
});

test("a page that is cut off during 100 writes ends equal to the database", async () => {
  const slug = unique("cut");
  const { id } = await api.create("posts", { title: slug, slug, content: "Text", published: true });
  const page = await openBrowser({ as: null, fresh: true });
  const line = { isCut: false, sockets: [] };
  await page.routeWebSocket("**/_live*", (socket) => {
    if (line.isCut) return socket.close();
    return void line.sockets.push(socket, socket.connectToServer());
  });
  await goTo(page, `/posts/${slug}`);
  const shown = page.locator(".blog-comments article > p");
  const kept = [await api.create("comments", { postId: id, body: "Before" })];
  await expect(shown).toHaveTexts(["Before"]);

  line.isCut = true;
  for (const socket of line.sockets) await socket.close();
  for (let step = 0; step < 100; step++) {
    const at = step % kept.length;
    if (step % 4 < 2) kept.push(await api.create("comments", { postId: id, body: `New ${step}` }));
    else if (step % 4 === 2)
      kept[at] = await api.update("comments", kept[at]._key, { body: `Edited ${step}` });
    else await api.delete("comments", kept.splice(at, 1)[0]._key);
  }
  await expect(shown).toHaveTexts(["Before"]);
  line.isCut = false;
  await expect(shown).toHaveTexts(kept.toSorted((a, b) => a.id - b.id).map(({ body }) => body));
});

test("the file manager and the activity feed follow what happens elsewhere", async () => {
  const { who } = await newUser("reader");
  const name = `${unique("afar")}.txt`;
  const [files, overview] = [await visit("/admin/_/files", { as: who }), await visit("/admin")];
  const activity = await visit("/admin/ledge_commits");
  const headers = { cookie: await cookieOf(who) };
  await fetch(`${inject("app").origin}/api/v1/_files?name=${name}`, {
    method: "POST",
    headers,
    body: "Hello",
  });
  await expect(files.getByText(name)).toBeVisible();
  await expect(overview.getByText(name)).toBeVisible();
  await expect((await column(activity, "Record")).first()).toHaveText(name);
});

test("flags, scopes and preferences come with the page, and stay current", async () => {
  const { who, key: userId } = await newUser("reader");
  await api.create("ledge_scopes", { name: "a", userId });
  const [page, otherTab] = [
    await visit("/lab/context", { as: who }),
    await visit("/lab/context", { as: who }),
  ];
  expect(await (await page.request.get("/lab/context")).text()).toContain("[true,false]");
  await api.create("ledge_scopes", { name: "b", userId });
  const flag = await api.create("ledge_flags", { name: "lab", userId });
  await expect(page.getByTitle("Scopes")).toHaveText("[true,true]");
  await expect(page.getByTitle("Feature")).toHaveText("On");
  await api.update("ledge_flags", flag._key, { enabled: false });
  await expect(page.getByTitle("Feature")).toHaveText("Off");
  await button(page, "Prefer").click();
  await expect(otherTab.getByTitle("Preferences")).toHaveText('{"density":"high"}');
});
