import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { integer, sqliteTable, text } from "drizzle-orm/sqlite-core";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { createAction } from "#ledge/actions/server";
import { defineModel } from "#ledge/data";
import { definePanel } from "#ledge/forms";
import { defineWorkflow } from "#ledge/jobs/server";
import { defineForm } from "#ledge/stored-forms";
import { createWorker } from "#ledge/worker/server";
import { defineWidget } from "#ledge/workspace";
import { SURFACES } from "../support/released.ts";

vi.mock("cloudflare:workers", () => ({ DurableObject: Object, WorkflowEntrypoint: Object, env: {} }));

const notes = sqliteTable("notes", { id: integer().primaryKey(), text: text() });
const run = () => [];
const schema = { entity: "Poll", steps: { only: [{ key: "wish", type: "text" }] } };

/** The least that each function needs, over the options under test. These check their options at start-up. */
const DEFINITIONS = {
  defineModel: (options) => defineModel(notes, options),
  grant: (options) =>
    defineModel(notes, { grants: [{ ...options, role: "reader", can: "read", scope: "any", where: {} }] }),
  createAction: (options) => createAction({ ...options, name: "act", table: notes, verb: "update", run }),
  defineWorkflow: (options) => defineWorkflow({ ...options, name: "flow", role: "editor", run }),
  defineWidget: (options) =>
    defineWidget({ ...options, type: "chart", title: "Notes", table: notes, by: "text" }),
  definePanel: (options) => definePanel("notes", options),
  defineForm: (options) => defineForm({ ...options, schema }),
};

/** The type that holds each function's options. */
const OPTION_TYPES = {
  defineModel: 'Parameters<typeof import("#ledge/data").defineModel>[1]',
  grant: 'import("#ledge/data").Grant',
  createAction: 'Parameters<typeof import("#ledge/actions/server").createAction>[0]',
  defineWorkflow: 'Parameters<typeof import("#ledge/jobs/server").defineWorkflow>[0]',
  defineWidget: 'Parameters<typeof import("#ledge/workspace").defineWidget>[0]',
  definePanel: 'Parameters<typeof import("#ledge/forms").definePanel>[1]',
  defineForm: 'Parameters<typeof import("#ledge/stored-forms").defineForm>[0]',
  v: 'Parameters<typeof import("#ledge/schema").v>[1]',
  createWorker: 'Parameters<typeof import("#ledge/worker/server").createWorker>[0]',
};

function start(definition) {
  return createWorker({ name: "Test", models: { one: { notes, definition } }, pages: vi.fn() });
}

/** What the compiler has against these lines, in a folder where `#ledge` resolves. */
function typeErrorsIn(lines) {
  mkdirSync("build", { recursive: true });
  const folder = mkdtempSync(join("build", "released-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, "released.ts"), lines.join("\n"));
  const include = [".", "../../app/**/*.d.ts", "../../workers/**/*.d.ts"];
  writeFileSync(join(folder, "tsconfig.json"), JSON.stringify({ extends: "../../tsconfig.json", include }));
  const { status, stdout, stderr } = spawnSync("npx", ["--no", "--", "tsc", "--project", folder], {
    encoding: "utf8",
  });
  return { status, errors: stdout + stderr };
}

describe.each(SURFACES)("what Ledge $version exported", ({ exports, options }) => {
  test.each(Object.entries(exports))("%s still has its values", async (entry, { values }) => {
    const module = await import(entry);
    expect(values.filter((name) => module[name] === undefined)).toEqual([]);
  });

  test("every value, type and option is still known to the compiler", () => {
    const lines = [
      "type KeyOfAny<Options> = Options extends unknown ? keyof Options : never;",
      ...Object.entries(exports).flatMap(([entry, { values, types }], index) => [
        ...values.map((name) => `export { ${name} as ${name}${index} } from "${entry}";`),
        ...types.map((name) => `export type { ${name} as ${name}${index} } from "${entry}";`),
      ]),
      ...Object.entries(options).map(
        ([name, known]) =>
          `export const ${name}Options: KeyOfAny<${OPTION_TYPES[name]}>[] = ${JSON.stringify(known)};`,
      ),
    ];
    expect(typeErrorsIn(lines)).toEqual({ status: 0, errors: "" });
  }, 300_000);

  test.each(Object.entries(DEFINITIONS))("%s still starts with each of its options", (name, define) => {
    const given = Object.fromEntries(options[name].map((option) => [option, undefined]));
    expect(() => start(define(given))).not.toThrow();
    expect(() => start(define({ nonesuch: undefined }))).toThrow("nonesuch");
  });
});
