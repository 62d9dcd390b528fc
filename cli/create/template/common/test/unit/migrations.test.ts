import { expect, test } from "vitest";
import { findDrift } from "../../scripts/planner/drift.ts";

test("the migrations match the models", async () => {
  expect(await findDrift(process.cwd())).toEqual([]);
});
