import { integer, sqliteTable, text } from "drizzle-orm/sqlite-core";
import { beforeAll, beforeEach, describe, expect, test } from "vitest";
import { createAction } from "#ledge/actions/server";
import { defineChangeListener, defineEffect, defineTask, DeliveryError } from "#ledge/background/server";
import { op } from "#ledge/data";
import { defineEnv, requireEnv } from "#ledge/env/server";
import { addUser, clientOf, runCron, signedIn, sql, traces } from "../../support/client.ts";
import { createTables, workerOf } from "../../support/kit.ts";
import { watchConsole } from "../../support/mailbox.ts";

const seen = watchConsole();
const MINUTE = 60_000;
const orders = sqliteTable("orders", { id: integer().primaryKey(), state: text().unique() });
const log = [];
const failures = [];

const textMessage = defineEffect({
  name: "textMessage",
  undoWarning: "sent a text message",
  async deliver({ id, target, payload, db }) {
    log.push({ id, target, payload, orders: await db.count(orders) });
    if (failures.length > 0) throw failures.shift();
    return "receipt-1";
  },
});

const schema = {
  orders,
  textMessage,
  ship: createAction({
    name: "ship",
    table: orders,
    verb: "create",
    onRow: false,
    input: { state: text(), size: integer().notNull().default(1) },
    run: ({ input: { state, size } }) => [
      op.create(orders, { state }),
      textMessage.queue({ target: "+44 1", summary: "Shipped", payload: { text: "a".repeat(size) } }),
    ],
  }),
};
const worker = workerOf(schema);
let admin, reader;

const outbox = () => sql("select kind, state, receipt, error from ledge_outbox");

beforeAll(async () => {
  await createTables(schema);
  admin = await signedIn(worker, await addUser("admin", "admin"));
  reader = await signedIn(worker, await addUser("reader", "reader"));
});

beforeEach(async () => {
  log.length = 0;
  for (const table of ["orders", "ledge_outbox"]) await sql(`delete from ${table}`);
});

describe("an owner's effect", () => {
  test("is delivered once its commit holds, and Undo warns of it", async () => {
    const { data } = await admin.post("_actions/ship", { state: "one" });
    await runCron(worker);
    expect(log).toEqual([{ id: expect.any(String), target: "+44 1", payload: { text: "a" }, orders: 1 }]);
    expect(await outbox()).toEqual([
      { kind: "textMessage", state: "sent", receipt: "receipt-1", error: null },
    ]);
    expect((await admin.get(`_undo/${data.commit}`)).data.warnings).toEqual(["sent a text message"]);
  });

  test("is not delivered if its commit is refused, or if it is too large", async () => {
    await sql("insert into orders (state) values ('taken')");
    const before = await traces();
    const answers = [
      await admin.post("_actions/ship", { state: "taken" }),
      await reader.post("_actions/ship", { state: "free" }),
      await admin.post("_actions/ship", { state: "free", size: 500_000 }),
    ];
    expect([answers.map(({ status }) => status), log, await traces()]).toEqual([[422, 403, 413], [], before]);
  });

  test("is tried again under the same id, until it fails for good", async () => {
    failures.push(new Error("Busy."), new DeliveryError("No such number.", { permanent: true }));
    await admin.post("_actions/ship", {});
    for (const minutes of [2, 600]) await runCron(worker, Date.now() + minutes * MINUTE);
    expect([log.length, log[0].id === log[1].id]).toEqual([2, true]);
    expect(await outbox()).toMatchObject([{ state: "failed", error: "No such number." }]);
  });
});

test("a task runs in the minutes that it names, under no rules, also after another has failed", async () => {
  const withTasks = workerOf({
    orders,
    failing: defineTask({
      name: "failing",
      schedule: "* * * * *",
      run: () => Promise.reject(new Error("No.")),
    }),
    morning: defineTask({
      name: "morning",
      schedule: "30 6 * * *",
      run: ({ db, scheduledTime }) =>
        db.commit(op.create(orders, { state: new Date(scheduledTime).toISOString() })),
    }),
  });
  for (const time of ["06:29:00", "06:30:12", "07:30:00"])
    await runCron(withTasks, Date.parse(`2026-03-01T${time}Z`));
  expect(await sql("select state from orders")).toEqual([{ state: "2026-03-01T06:30:12.000Z" }]);
  expect(seen.errors.map((line) => JSON.parse(line).during)).toEqual(Array(3).fill("task failing"));
});

test("a change listener is called after a commit, and not after a refusal", async () => {
  const listener = defineChangeListener(async ({ user }) => void log.push(user.name));
  const listening = workerOf({ orders, listener });
  for (const { user } of [admin, reader]) await (await signedIn(listening, user)).post("orders", {});
  expect(log).toEqual(["admin"]);
});

test("a required environment is reported with the kit's own", async () => {
  const required = requireEnv(defineEnv({ secrets: { SHOP_KEY: {} } }));
  const { status, json } = await clientOf(workerOf({ required }), { vars: { FILES: undefined } }).get(
    "_meta",
  );
  expect([status, json.detail]).toEqual([
    500,
    expect.stringMatching(/FILES is not bound[^]*SHOP_KEY is missing/),
  ]);
});

const task = (options) => defineTask({ name: "tidy", schedule: "0 * * * *", run: () => null, ...options });
const effect = (options) => defineEffect({ name: "page", deliver: async () => "", ...options });

test("a task goes by the clocks of its zone", async () => {
  const ran = [];
  const run = ({ scheduledTime }) => ran.push(new Date(scheduledTime).toISOString());
  const zoned = workerOf({ tidy: task({ schedule: "30 2 * * *", timeZone: "Europe/Berlin", run }) });
  for (const time of ["00:30", "01:30", "02:30"]) await runCron(zoned, Date.parse(`2026-10-25T${time}Z`));
  expect(ran).toEqual(["2026-10-25T00:30:00.000Z"]);
});

test.each([
  [() => [task({ schedule: "hourly" })], "defineTask(tidy).schedule"],
  [() => [task({ cron: "* * * * *" })], '"cron" is not an option'],
  [() => [task({ timeZone: "Europe/Atlantis" })], 'defineTask(tidy).timeZone: "Europe/Atlantis" is not'],
  [() => [task(), task()], 'Two tasks are named "tidy"'],
  [() => [effect({ name: "a b" })], "defineEffect(a b).name"],
  [() => [effect({ name: "mail" })], 'Two effects are named "mail"'],
])("a wrong option stops the app, by name (%#)", (definitions, message) => {
  expect(() => workerOf(definitions())).toThrow(message);
});
