import { spawnSync } from "node:child_process";
import { cpSync, globSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";

const KIT = "app/ledge";

const IMPORTS = [
  [`${KIT}/core/schema/up.ts`, "../data/model.ts", "Imports point down"],
  [`${KIT}/core/data/read/up.ts`, "../../../../models/blog/tables.ts", "Imports point down"],
  [`${KIT}/core/data/entry.ts`, "#ledge/files", "Imports point down"],
  [`${KIT}/ui/panel/up.ts`, "../../features/files/index.ts", "Imports point down"],
  [`${KIT}/ui/forms/joy.ts`, "@mui/joy/Button", "may import Joy"],
  [`${KIT}/worker/named.ts`, "../features/files/index.ts", "imports none by name"],
  [`${KIT}/features/views/other.ts`, "../files/index.ts", "does not say in features/list.ts"],
  [`${KIT}/features/stored-forms/deep.ts`, "../files/store.ts", "through one of its entries"],
  [`${KIT}/core/data/one.ts`, "./two.ts", "cycle"],
  [`${KIT}/core/data/two.ts`, "./one.ts", "cycle"],
  ["app/routes/deep.ts", "../ledge/core/data/model.ts", "through its #ledge entries"],
  [`${KIT}/features/stored-forms/fine.ts`, "../files/index.ts", undefined],
];

const root = mkdtempSync(join(tmpdir(), "ledge-lint-"));
let diagnostics;

beforeAll(() => {
  for (const path of [".oxlintrc.json", "package.json", "scripts/lint", `${KIT}/features/list.ts`])
    cpSync(path, join(root, path), { recursive: true });
  for (const [file, target] of IMPORTS) {
    mkdirSync(dirname(join(root, file)), { recursive: true });
    writeFileSync(
      join(root, file),
      `import type { Other } from "${target}";\n\nexport type Thing = Other[];\n`,
    );
  }
  const linter = resolve("node_modules/oxlint/bin/oxlint");
  const { stdout } = spawnSync(process.execPath, [linter, "--format=json"], { cwd: root, encoding: "utf8" });
  ({ diagnostics } = JSON.parse(stdout));
});

afterAll(() => rmSync(root, { recursive: true }));

test.each(IMPORTS)("the linter judges %s, which imports a type from %s", (file, _target, fault) => {
  const messages = diagnostics.filter(({ filename }) => filename === file).map(({ message }) => message);
  expect(messages.map((message) => (message.includes(fault) ? fault : message))).toEqual(
    fault ? [fault] : [],
  );
});

const read = (pattern) => globSync(pattern).map((file) => [file, readFileSync(file, "utf8")]);

test("core, ui and worker name no table of a feature, not even in SQL", () => {
  const tables = read(`${KIT}/features/*/tables.ts`).flatMap(([, source]) =>
    [...source.matchAll(/sqliteTable\(\s*"(\w+)"/g)].map(([, name]) => name),
  );
  const named = new RegExp(`\\b(${tables.join("|")}|ledge_answers)`);
  const naming = read(`${KIT}/{core,ui,worker}/**/*.{ts,tsx,css}`).filter(([, source]) => named.test(source));
  expect([tables.length > 10, naming.map(([file]) => file)]).toEqual([true, []]);
});
