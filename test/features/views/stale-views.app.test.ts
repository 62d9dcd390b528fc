import { beforeAll, beforeEach, expect, test } from "vitest";
import { cast } from "../../support/app.ts";
import { resetBlog } from "../../support/blog.ts";
import { sql } from "../../support/client.ts";

let as;
beforeAll(async () => {
  as = await cast();
});
beforeEach(async () => {
  await resetBlog(as);
  await sql("delete from ledge_preferences");
});

const viewOf = (name) => `filter[${name}][eq]=x&filter[published]=true&sort=-${name}&fields=title,${name}`;
const noteIn = ({ text }) => /ledge-left-out"><span>(.*?)<\/span>/.exec(text)?.[1];

test("a view opens without a field that is gone, and its export has the rows that are shown", async () => {
  const page = await as.admin.page(`/admin/posts?${viewOf("gone")}`);
  expect(page.status).toBe(200);
  expect(noteIn(page)).toBe(
    "The field “gone” is not available and was left out. Without that filter, this list may have more rows than you expect.",
  );
  expect([page.text.includes("Out now"), page.text.includes("My draft")]).toEqual([true, false]);
  const [, href] = /href="(\/api\/v1\/_export[^"]*)"/.exec(page.text);
  expect((await as.admin.page(href.replaceAll("&amp;", "&"))).text).toMatch(/title\r\n1,Out now\r\n$/i);
});

test("a hidden field gets the note of an absent one, and the API refuses both", async () => {
  const notes = [];
  for (const name of ["editorNotes", "gone"]) {
    const page = await as.reader.page(`/admin/posts?${viewOf(name)}`);
    expect([page.status, page.text.includes("Out now"), page.text.includes("NOTE-ONE")]).toEqual([
      200,
      true,
      false,
    ]);
    expect((await as.reader.get(`posts?${viewOf(name)}`)).status).toBe(400);
    notes.push(noteIn(page).replace(name, "NAME"));
  }
  expect(notes[0]).toBe(notes[1]);
});

test("a preference that names a missing field gets a note only while it applies", async () => {
  await as.admin.put("_preferences/list.posts", { value: { fields: ["title", "gone"], sort: ["-lost"] } });
  expect(noteIn(await as.admin.page("/admin/posts"))).toBe(
    "The fields “gone” and “lost” are not available and were left out.",
  );
  expect(noteIn(await as.admin.page("/admin/posts?fields=slug&sort=id"))).toBeUndefined();
});
