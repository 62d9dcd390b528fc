import { env } from "cloudflare:workers";
import { integer, sqliteTable, text } from "drizzle-orm/sqlite-core";
import { beforeAll, beforeEach, expect, test } from "vitest";
import { createAction } from "#ledge/actions/server";
import { op } from "#ledge/data";
import { DeliveryError, sendMail } from "#ledge/mail/server";
import { Connection } from "../../../app/ledge/core/sql/connection.ts";
import { retryEffect } from "../../../app/ledge/core/data/outbox.ts";
import { addUser, runCron, signedIn, sql } from "../../support/client.ts";
import { createTables, workerOf } from "../../support/kit.ts";

const MINUTE = 60_000;
const vars = { APP_ENV: "production", MAIL_FROM: "app@example.com" };
const notes = sqliteTable("notes", { id: integer().primaryKey(), words: text().unique() });
const announce = createAction({
  name: "announce",
  table: notes,
  verb: "create",
  onRow: false,
  input: { words: text(), to: text().notNull().default("to@example.com") },
  run: ({ input }) => [
    sendMail({ to: input.to, subject: `Re: ${input.words}`, react: <p>{input.words}</p> }),
    op.create(notes, { words: input.words }),
  ],
});
let [sent, outage, admin] = [[]];
const provider = {
  name: "test",
  async send(message) {
    await scheduler.wait(1);
    if (outage) throw outage;
    return { id: `receipt ${sent.push(message)}` };
  },
};
const worker = workerOf({ notes, announce }, { mailProvider: () => provider });
const entry = async () => (await sql("select * from ledge_outbox"))[0];

beforeAll(async () => {
  await createTables({ notes });
  admin = await signedIn(worker, await addUser("admin", "admin"), { vars });
});

beforeEach(async () => {
  [sent, outage] = [[]];
  await sql("delete from ledge_outbox");
  await sql("delete from notes");
});

test("a mail leaves after its commit, and its body is not kept", async () => {
  await admin.post("_actions/announce", { words: "Hello" });
  expect(sent).toMatchObject([
    { from: "app@example.com", to: ["to@example.com"], subject: "Re: Hello", text: "Hello" },
  ]);
  expect(await entry()).toMatchObject({
    state: "sent",
    payload: null,
    receipt: "receipt 1",
    id: sent[0].idempotencyKey,
  });
});

test("a refused commit sends nothing", async () => {
  await sql("insert into notes (words) values ('Taken')");
  expect((await admin.post("_actions/announce", { words: "Taken" })).status).toBe(422);
  await runCron(worker, Date.now(), vars);
  expect([sent, await entry()]).toEqual([[], undefined]);
});

test("users' text stays text in the subject, the body and the address", async () => {
  await admin.post("_actions/announce", { words: "<script>x</script>\r\nBcc: evil@example.com" });
  expect(sent[0].subject).toBe("Re: <script>x</script> Bcc: evil@example.com");
  expect(sent[0].html).toContain("&lt;script&gt;");
  for (const to of [
    "a@example.com, b@example.com",
    "a@example.com\nBcc: b@example.com",
    "A <a@example.com>",
  ]) {
    expect((await admin.post("_actions/announce", { words: to, to })).status).toBe(422);
  }
});

test("an outage does not fail the write, and the mail is retried with growing waits until it fails", async () => {
  outage = new DeliveryError("Down");
  expect((await admin.post("_actions/announce", { words: "Later" })).status).toBe(200);
  await runCron(worker, Date.now(), vars);
  expect(await entry()).toMatchObject({ state: "pending", attempts: 1, error: "Down" });

  const waits = [];
  for (let due = (await entry()).due_at; due !== null;) {
    await runCron(worker, due, vars);
    const next = (await entry()).due_at;
    if (next !== null) waits.push((next - due) / MINUTE);
    due = next;
  }
  expect(waits).toEqual([2, 5, 15, 60, 180, 480]);
  expect(await entry()).toMatchObject({ state: "failed", attempts: 8 });

  outage = undefined;
  const { id } = await entry();
  expect(await retryEffect(new Connection(env.DB), id)).toBe(true);
  await runCron(worker, Date.now(), vars);
  expect([sent.length, await retryEffect(new Connection(env.DB), id)]).toEqual([1, false]);
});

test("a provider's Retry-After is kept to, and a permanent refusal is not retried", async () => {
  outage = new DeliveryError("Slow down", { retryAfter: 600 });
  await admin.post("_actions/announce", { words: "Slow" });
  const waiting = await entry();
  expect(waiting.attempts).toBe(0);
  expect(waiting.due_at - waiting.created_at).toBeGreaterThanOrEqual(10 * MINUTE);
  outage = new DeliveryError("Bad key", { permanent: true });
  await runCron(worker, waiting.due_at, vars);
  expect(await entry()).toMatchObject({ state: "failed", due_at: null, error: "Bad key" });
});

test("sweeps that run at once send each mail once, and take over from one that died", async () => {
  outage = new DeliveryError("Down");
  for (let index = 0; index < 12; index++) await admin.post("_actions/announce", { words: `Mail ${index}` });
  await sql("update ledge_outbox set state = 'sending' where summary = 'Re: Mail 3'");
  outage = undefined;
  const later = Date.now() + 10 * MINUTE;
  await Promise.all([1, 2, 3].map(() => runCron(worker, later, vars)));
  expect([sent.length, new Set(sent.map((mail) => mail.subject)).size]).toEqual([12, 12]);
});

test.each([{}, { MAIL_PROVIDER: "console" }])(
  "a deployed app with no provider (%j) says so",
  async (more) => {
    const bare = await signedIn(workerOf({ notes, announce }), admin.user, {
      vars: { APP_ENV: "production", ...more },
    });
    expect((await bare.post("_actions/announce", { words: "Unsent" })).status).toBe(200);
    expect(await entry()).toMatchObject({ state: "failed", error: expect.stringContaining("MAIL_PROVIDER") });
  },
);
