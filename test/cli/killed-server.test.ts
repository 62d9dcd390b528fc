import { expect, test, vi } from "vitest";
import { killableApp } from "./support/killable.ts";

// These use the production build that `npm test` makes first.

const ROWS = Number(process.env.IMPORTED_ROWS ?? 10_000);
const PATIENTLY = { timeout: 200_000, interval: 20 };

test(
  "an import whose server is killed halfway ends with each row exactly once",
  { timeout: 300_000 },
  async () => {
    const app = await killableApp();
    // Nothing about a comment is unique, so a chunk that was written twice would show.
    await app.call("POST", "posts", JSON.stringify({ title: "Post", slug: "post", content: "Text" }));
    const lines = Array.from({ length: ROWS }, (_, index) => `1,Comment ${index}`);
    const started = await app.call("POST", "_import/comments", ["postId,body", ...lines].join("\n"));
    const { id } = (await started.json()).data;
    const run = async () => (await (await app.call("GET", `ledge_runs/${id}`)).json()).data;

    await vi.waitUntil(async () => (await run()).output?.created >= ROWS * 0.3, PATIENTLY);
    await app.restart();
    await vi.waitUntil(async () => (await run()).finishedAt, PATIENTLY);

    expect(await run()).toMatchObject({ status: "completed", output: { created: ROWS } });
    const [{ launch }] = await app.sql("select launch from ledge_runs");
    expect(launch).toBeGreaterThan(1);
    expect(
      await app.sql(`select count(*) as rows, count(distinct body) as bodies,
      (select count(*) from ledge_changes where table_name = 'comments') as changes from comments`),
    ).toEqual([{ rows: ROWS, bodies: ROWS, changes: ROWS }]);
  },
);

test("a server that is killed under write load loses no acknowledged write, and a retry doubles none", async () => {
  const app = await killableApp();
  await app.call("POST", "posts", JSON.stringify({ title: "Post", slug: "post", content: "Text" }));
  const invite = (name) =>
    app.call("POST", "_actions/inviteUser", JSON.stringify({ email: `${name}@example.com` }), {
      "idempotency-key": `i${name}`,
    });
  const comment = (name) =>
    app.call("POST", "comments", JSON.stringify({ postId: 1, body: name }), {
      "idempotency-key": `c${name}`,
    });
  const [acknowledged, cutOff] = [[], []];
  async function keepWriting(_, writer) {
    const send = writer % 2 ? invite : comment;
    for (let count = 0; ; count++) {
      const name = `w${writer}n${count}`;
      const response = await send(name).catch(() => undefined);
      if (!response) return cutOff.push({ name, send });
      expect(response.ok).toBe(true);
      acknowledged.push(name);
    }
  }
  const writing = Promise.all(Array.from({ length: 10 }, keepWriting));
  await vi.waitUntil(() => acknowledged.length >= 40, PATIENTLY);
  await app.restart(writing);

  const written = async () => {
    const rows = await app.sql(
      "select body as name from comments union all select replace(email, '@example.com', '') from ledge_users where id <> 'user0'",
    );
    return rows.map(({ name }) => name).toSorted((a, b) => a.localeCompare(b));
  };
  expect(await written()).toEqual(expect.arrayContaining(acknowledged));
  for (const { name, send } of cutOff) await send(name);
  const all = [...acknowledged, ...cutOff.map(({ name }) => name)];
  expect(await written()).toEqual(all.toSorted((a, b) => a.localeCompare(b)));
  const [{ users, ...left }] =
    await app.sql(`select (select count(*) - 1 from ledge_users) as users, (select count(*) from ledge_outbox) as mails,
    (select count(*) from ledge_changes where table_name <> 'posts') as changes`);
  expect(left).toEqual({ mails: users, changes: all.length });
});
