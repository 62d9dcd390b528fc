import { expect, test } from "vitest";
import worker from "../../build/server/index.js";
import {
  addUser,
  clientOf,
  costOf,
  ORIGIN,
  runCron,
  runOnceIn,
  sessionCookie,
  signedIn,
  sql,
  traces,
} from "../support/client.ts";
import { watchConsole } from "../support/mailbox.ts";

const seen = watchConsole();

test("shipping an order mails its owner, and only an editor may", async () => {
  const author = await signedIn(worker, await addUser("author", "author"));
  const editor = await signedIn(worker, await addUser("editor", "editor"));
  const { data: customer } = await author.post("customers", { name: "First client" });
  const { data: order } = await author.post("orders", { code: "A-1", customerId: customer.id });

  const before = await traces();
  expect((await author.post("_actions/shipOrder", { key: order._key, carrier: "Van" })).status).toBe(403);
  expect(await traces()).toEqual(before);

  expect((await editor.post("_actions/shipOrder", { key: order._key, carrier: "Van" })).status).toBe(200);
  await runCron(worker);
  expect(await sql("select shipped from orders")).toEqual([{ shipped: 1 }]);
  expect(seen.mails).toMatchObject([
    { to: "author@example.com", subject: "Shipped: A-1", link: `${ORIGIN}/desk` },
  ]);
});

test("feedback starts its workflow", async () => {
  const cookie = await sessionCookie((await addUser("admin", "admin")).id);
  const admin = clientOf(worker, { headers: { cookie } });
  expect((await clientOf(worker).post("_forms/feedback", { spent: 4 })).data.answers).toEqual({
    spent: 4,
    gross: 6,
  });
  const runs = await admin.get("ledge_runs");
  expect(costOf(runs).trips).toBeGreaterThan(0);
  expect((await runOnceIn(admin, runs.data[0].id)).status).toBe("completed");
});
