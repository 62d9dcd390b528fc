import { execFileSync } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { expect, onTestFinished, test } from "vitest";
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

test.each([
  ["app/ledge/schema/up.ts", "../data/model.ts", "Imports point down"],
  ["app/ledge/data/read/up.ts", "../../../models/blog/tables.ts", "Imports point down"],
  ["app/ledge/forms/joy.ts", "@mui/joy/Button", "may import Joy"],
  ["app/routes/deep.ts", "../ledge/data/model.ts", "through its #ledge entries"],
])("the linter stops %s from importing %s", (file, target, message) => {
  const root = mkdtempSync(join(tmpdir(), "ledge-lint-"));
  onTestFinished(() => rmSync(root, { recursive: true }));
  cpSync(".oxlintrc.json", join(root, ".oxlintrc.json"));
  mkdirSync(join(root, file, ".."), { recursive: true });
  writeFileSync(join(root, file), `export { thing } from "${target}";\n`);
  const lint = () =>
    execFileSync(process.execPath, [resolve("node_modules/oxlint/bin/oxlint"), "--format=json"], {
      cwd: root,
      encoding: "utf8",
    });
  expect(lint).toThrow(expect.objectContaining({ stdout: expect.stringContaining(message) }));
});
