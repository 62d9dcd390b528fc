import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { builtSizes } from "../../scripts/bench/sizes.ts";
import { findDrift } from "../../cli/planner/drift.ts";

const filesIn = (folder) => readdirSync(folder, { recursive: true }).map((name) => join(folder, name));

test("the migrations match the Drizzle tables, and hold the kit's own unchanged", async () => {
  expect(await findDrift(process.cwd())).toEqual([]);
  const read = (files) => files.map((file) => readFileSync(file, "utf8"));
  expect(read(filesIn("migrations").filter((file) => file.includes("_ledge_")))).toEqual(
    read(filesIn("app/ledge/migrations")),
  );
});

test("the list page's script and the Worker are within their budgets", () => {
  const { listScript, worker } = builtSizes(".");
  expect(listScript).toBeLessThanOrEqual(190_000);
  expect(worker).toBeLessThanOrEqual(1_200_000);
});
