import { expect, test } from "vitest";
import { introspectTable } from "#ledge/schema";
import { normalizeSchema } from "#ledge/stored-forms";
import { isTypeCompatible } from "#ledge/transfer";
import { orderLines } from "../../app/models/shop/tables.ts";
import { findDrift } from "../../scripts/planner/drift.ts";

test("the shop's migrations match its models", async () => {
  expect(await findDrift(process.cwd())).toEqual([]);
});

test("the kit's helpers run on Node", () => {
  expect(introspectTable(orderLines).primaryKey).toEqual(["orderId", "product"]);
  const steps = [{ key: "only", title: "Only", fields: [{ key: "wish", type: "text" }] }];
  expect(normalizeSchema({ entity: "Poll", steps }).steps).toMatchObject({ only: [{ key: "wish" }] });
  expect(isTypeCompatible("number", "boolean")).toBe(false);
});
