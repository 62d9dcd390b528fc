import { beforeAll, describe, expect, test } from "vitest";
import { cast } from "../support/app.ts";
import { resetBlog } from "../support/blog.ts";
import { sql, traces } from "../support/client.ts";
import { watchConsole } from "../support/mailbox.ts";

const seen = watchConsole();
const ROLES = ["visitor", "reader", "author", "author2", "editor", "admin"];
const post = { title: "New", slug: "new", content: "Text" };
const publish = { _action: "publishPost", _key: "2" };
let as;

// "@name" stands for that user's id. The statuses are in the order of ROLES.
// oxfmt-ignore
const SCENARIOS = [
  ["get", "posts",                        undefined,                           [200, 200, 200, 200, 200, 200]],
  ["get", "posts/1",                      undefined,                           [200, 200, 200, 200, 200, 200]],
  ["get", "posts/2",                      undefined,                           [404, 404, 200, 404, 200, 200]],
  ["get", "posts?sort=editorNotes",       undefined,                           [400, 400, 400, 400, 200, 200]],
  ["post", "posts",                       post,                                [401, 403, 201, 201, 201, 201]],
  ["post", "posts",                       { ...post, authorId: "@author" },    [401, 403, 201, 403, 201, 201]],
  ["post", "posts",                       { ...post, published: true },        [401, 403, 403, 403, 403, 201]],
  ["patch", "posts/1",                    { title: "Edited" },                 [401, 403, 200, 403, 200, 200]],
  ["patch", "posts/2",                    { title: "Edited" },                 [401, 404, 200, 404, 200, 200]],
  ["patch", "posts/2",                    { published: true },                 [401, 404, 403, 404, 403, 200]],
  ["patch", "posts/2",                    { authorId: "@author2" },            [401, 404, 403, 404, 200, 200]],
  ["patch", "posts/2",                    { editorNotes: "Mine" },             [401, 404, 422, 422, 200, 200]],
  ["patch", "posts/2",                    { _expect: { editorNotes: "NOTE-TWO" } }, [401, 404, 400, 400, 200, 200]],
  ["delete", "posts/1",                   undefined,                           [401, 403, 403, 403, 204, 204]],
  ["delete", "posts/2",                   undefined,                           [401, 404, 204, 404, 204, 204]],
  ["post", "_actions/publishPost",        { key: "2" },                        [401, 404, 403, 404, 200, 200]],
  ["post", "_actions/publishPost",        { key: "1" },                        [401, 403, 403, 403, 409, 409]],
  ["post", "_actions/unpublishPost",      { key: "1" },                        [401, 403, 403, 403, 200, 200]],
  ["post", "_actions/addComment",         { key: "1", body: "Hi" },            [401, 200, 200, 200, 200, 200]],
  ["post", "_actions/addComment",         { key: "2", body: "Hi" },            [401, 404, 200, 404, 200, 200]],
  ["get", "comments/2",                   undefined,                           [404, 404, 200, 404, 200, 200]],
  ["post", "comments",                    { postId: 1, body: "Hi" },           [401, 201, 201, 201, 201, 201]],
  ["post", "comments",                    { postId: 2, body: "Hi" },           [401, 422, 201, 422, 201, 201]],
  ["post", "comments",                    { postId: 1, body: "Hi", authorId: "@editor" }, [401, 403, 403, 403, 201, 201]],
  ["patch", "comments/1",                 { body: "Edited" },                  [401, 200, 403, 403, 403, 200]],
  ["delete", "comments/1",                undefined,                           [401, 204, 403, 403, 204, 204]],
  ["post", "post_tags",                   { postId: 1, tagId: 2 },             [401, 403, 201, 403, 201, 201]],
  ["patch", "post_tags/2~1",              { tagId: 2 },                        [401, 404, 200, 404, 200, 200]],
  ["delete", "post_tags/1~1",             undefined,                           [401, 403, 204, 403, 204, 204]],
  ["post", "tags",                        { name: "third" },                   [401, 403, 201, 201, 201, 201]],
  ["delete", "categories/1",              undefined,                           [401, 403, 403, 403, 204, 204]],
  ["get", "ledge_users/@author2",         undefined,                           [404, 404, 404, 200, 200, 200]],
  ["get", "ledge_users?sort=email",       undefined,                           [400, 200, 200, 200, 200, 200]],
  ["patch", "ledge_users/@reader",        { name: "reader" },                  [401, 200, 403, 403, 403, 200]],
  ["patch", "ledge_users/@reader",        { role: "reader" },                  [401, 403, 403, 403, 403, 200]],
  ["patch", "ledge_users/@reader",        { email: "reader@example.com" },     [401, 403, 403, 403, 403, 200]],
  ["post", "_actions/inviteUser",         { email: "new@example.com" },        [401, 403, 403, 403, 403, 200]],
  ["post", "ledge_teams",                 { name: "Team" },                    [401, 403, 403, 403, 403, 201]],
  ["get", "ledge_sessions",               undefined,                           [404, 404, 404, 404, 404, 404]],
  ["get", "ledge_tokens",                 undefined,                           [404, 404, 404, 404, 404, 404]],
  ["get", "ledge_outbox",                 undefined,                           [404, 404, 404, 404, 404, 404]],
  ["post", "_passkeys/registration-options", {},                               [401, 200, 200, 200, 200, 200]],
  ["page", "/",                           undefined,                           [200, 200, 200, 200, 200, 200]],
  ["page", "/posts/mine",                 undefined,                           [404, 404, 200, 404, 200, 200]],
  ["submit", "/posts/mine",               publish,                             [302, 404, 403, 404, 200, 200]],
  ["submit", "/posts/out",                { _action: "unpublishPost", _key: "1" }, [404, 404, 404, 404, 404, 404]],
  ["page", "/admin",                      undefined,                           [302, 200, 200, 200, 200, 200]],
  ["page", "/admin/posts",                undefined,                           [302, 200, 200, 200, 200, 200]],
  ["page", "/admin/posts/new",            undefined,                           [302, 403, 200, 200, 200, 200]],
  ["page", "/admin/posts/2",              undefined,                           [302, 404, 200, 404, 200, 200]],
  ["page", "/admin/posts/1/delete",       undefined,                           [302, 403, 403, 403, 200, 200]],
  ["page", "/admin/ledge_sessions",       undefined,                           [302, 404, 404, 404, 404, 404]],
  ["submit", "/admin/posts/new",          post,                                [302, 403, 303, 303, 303, 303]],
  ["submit", "/admin/posts/1",            { title: "Edited" },                 [302, 403, 303, 403, 303, 303]],
  ["submit", "/admin/posts/1",            { published: "false" },              [302, 403, 403, 403, 403, 303]],
  ["submit", "/admin/posts/1/delete",     {},                                  [302, 403, 403, 403, 303, 303]],
  ["submit", "/admin/posts",              publish,                             [302, 404, 403, 404, 200, 200]],
  ["page", "/admin/_/account",            undefined,                           [302, 200, 200, 200, 200, 200]],
  ["page", "/admin/_/permissions",        undefined,                           [302, 403, 403, 403, 403, 200]],
  ["page", "/admin/_/mail",               undefined,                           [302, 403, 403, 403, 403, 200]],
  ["submit", "/admin/_/mail",             { retry: "1" },                      [302, 403, 403, 403, 403, 200]],
  ["submit", "/admin/_/view-as",          { user: "@admin" },                  [302, 403, 403, 403, 403, 303]],
];

const withIds = (text) => text.replace(/(?<=["/])@(\w+)/g, (_, name) => as[name].user.id);
const everything = async () => [
  await traces(),
  ...(await Promise.all(
    ["posts", "comments", "post_tags", "ledge_users"].map((table) => sql(`select * from ${table}`)),
  )),
];

beforeAll(async () => {
  as = await cast();
});

describe.each(SCENARIOS)("%s %s %j", (method, path, body, statuses) => {
  test.each(ROLES.map((role, index) => [role, statuses[index]]))("as %s is %i", async (role, expected) => {
    await resetBlog(as);
    await sql("delete from ledge_users where email = 'new@example.com'");
    const before = await everything();
    const { status, text, headers } = await as[role][method](
      withIds(path),
      body && JSON.parse(withIds(JSON.stringify(body))),
    );

    expect(status).toBe(expected);
    const isRefused = status >= 400 || status === 302;
    expect(isRefused ? [await everything(), seen.mails] : [before, []]).toEqual([before, []]);
    expect([seen.errors, headers.has("server-timing")]).toEqual([[], role === "admin"]);
    // Whatever the answer, it holds nothing that this role may not read.
    const secrets = {
      visitor: /NOTE-|Draft text|Other text|Secret plan|(author2?|editor|admin|reader)@example/,
      reader: /NOTE-|Draft text|Other text|Secret plan|(author2?|editor|admin)@example/,
      author: /NOTE-|Other text|Secret plan|(author2|editor|admin|reader)@example/,
      author2: /NOTE-|Draft text|(author|editor|admin|reader)@example/,
      editor: /(author2?|admin|reader)@example/,
      admin: /session_token/,
    };
    expect(text).not.toMatch(secrets[role]);
  });
});
