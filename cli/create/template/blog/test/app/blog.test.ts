import { expect, test } from "vitest";
import { addUser, clientOf, signedIn } from "#ledge/testing";
import worker from "../../build/server/index.js";

const DRAFT = { title: "Hello", slug: "hello", content: "The first post." };

test("visitors see a post only once it is published", async () => {
  const visitor = clientOf(worker);
  const editor = await signedIn(worker, await addUser("editor", "editor"));
  const { data: post } = await editor.post("posts", DRAFT);
  expect((await visitor.page("/posts/hello")).status).toBe(404);

  await editor.post("_actions/publishPost", { key: post._key });
  expect((await visitor.page("/posts/hello")).text).toContain("The first post.");
});

test("a reader may not write a post", async () => {
  const reader = await signedIn(worker, await addUser("reader", "reader"));
  expect((await reader.post("posts", { ...DRAFT, slug: "mine" })).status).toBe(403);
});
