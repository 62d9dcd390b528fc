import { beforeAll, beforeEach, expect, test } from "vitest";
import { defineModel, op } from "#ledge/data";
import { submissions } from "#ledge/stored-forms/server";
import { addUser, clientOf, signedIn, sql } from "../../../support/client.ts";
import servedWorker from "../../../support/kit-worker.ts";
import { createTables, workerOf } from "../../../support/kit.ts";
import * as served from "../../../support/served-models.ts";
import { lines, openShop, resetShop, shop, stocks, totals } from "../../../support/shop.ts";
import { listening } from "../../../support/socket.ts";

beforeAll(async () => {
  await createTables(served);
  await openShop();
});
beforeEach(resetShop);

test("colleagues hear of what a hook and a total wrote, as far as they may read it", async () => {
  const author = await signedIn(servedWorker, await addUser("seller", "author"));
  const editor = await signedIn(servedWorker, await addUser("buyer", "editor"));
  const [orders, parts, partsOfAuthor] = await Promise.all([
    listening(editor, "orders"),
    listening(editor, "parts"),
    listening(author, "parts"),
  ]);
  await author.post("lines", { orderId: 1, partId: 1, quantity: 2 });
  expect(await orders.heard()).toMatchObject([{ event: "UPDATE", body: { total: 3000 } }]);
  expect(await parts.heard()).toMatchObject([{ event: "UPDATE", body: { stock: 8 } }]);
  expect(JSON.stringify(await partsOfAuthor.heard())).not.toContain("stock");
});

test("a visitor's answer to a stored form sets off hooks, and is refused with them", async () => {
  const orderLine = defineModel(submissions, {
    on: {
      create: ({ row }) => op.create(lines, { orderId: 1, partId: 1, quantity: Number(row.answers.name) }),
    },
  });
  const visitor = clientOf(workerOf({ ...served, ...shop, orderLine }));
  expect((await visitor.post("_forms/guest-book", { name: "6" })).status).toBe(201);
  const refused = await visitor.post("_forms/guest-book", { name: "6" });
  expect([refused.status, refused.text]).toEqual([422, expect.not.stringContaining("parts")]);
  expect([await stocks(), await totals()]).toEqual([
    [4, 10],
    [9000, 0],
  ]);
  expect(await sql("select count(*) as n from ledge_submissions")).toEqual([{ n: 1 }]);
});
