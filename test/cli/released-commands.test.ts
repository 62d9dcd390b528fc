import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { describe, expect, test } from "vitest";
import { SURFACES } from "../support/released.ts";
import { Folder } from "./support/folder.ts";

const manifest = JSON.parse(readFileSync("package.json", "utf8"));

/** A command names the first argument that it does not know, and stops. So naming this one, the last, accepts the others. */
const UNKNOWN = "--nonesuch";

/** These hand their arguments to a tool, so something else has to stop them. */
const STOPPED_BY = {
  start: { env: { PORT: "nonesuch" }, says: "PORT" },
  preview: { env: { PORT: "nonesuch" }, says: "PORT" },
  build: { args: ["--help"], says: "--mode" },
  format: { args: ["--help"], says: "--check" },
  "test:browser": { args: ["--help"], says: "--reporter" },
};
/** Nothing stops these early. `npm run test:upgrade` runs them in full. */
const TOO_LONG = ["test", "check"];

function printedBy(program, args, { cwd = ".", env = {} } = {}) {
  const { stdout, stderr } = spawnSync(program, args, {
    cwd,
    env: { ...process.env, ...env },
    encoding: "utf8",
  });
  return stdout + stderr;
}

const runScript = (name, args, env) => printedBy("npm", ["run", "--silent", name, "--", ...args], { env });
const runLedge = (...args) =>
  printedBy(process.execPath, [resolve(manifest.bin.ledge), ...args], { cwd: Folder.temporary().root });

test("a command names only the first argument that it does not know", () => {
  const args = ["--other", UNKNOWN];
  for (const printed of [
    runScript("db:generate", args),
    runScript("bench", args),
    runLedge("new", ...args),
  ]) {
    expect(printed).toContain("--other");
    expect(printed).not.toContain(UNKNOWN);
  }
});

describe.each(SURFACES)("the commands of Ledge $version", ({ scripts, ledge }) => {
  test("npm still has every script", () => {
    expect(Object.keys(JSON.parse(printedBy("npm", ["run", "--json", "--loglevel=error"])))).toEqual(
      expect.arrayContaining(Object.keys(scripts)),
    );
  });

  test.each(Object.entries(scripts).filter(([name]) => !TOO_LONG.includes(name)))(
    "npm run %s still takes %j",
    (name, flags) => {
      const { args = [UNKNOWN], env, says = UNKNOWN } = STOPPED_BY[name] ?? {};
      expect(runScript(name, [...flags, ...args], env)).toContain(says);
    },
  );

  test.each(Object.entries(ledge.commands))("ledge %s still takes %j", (name, flags) => {
    expect(runLedge(name, ...flags, UNKNOWN)).toContain(UNKNOWN);
    expect(runLedge(name)).not.toEqual(runLedge("nonesuch").replaceAll("nonesuch", name));
  });

  test.each(ledge.flags)("ledge %s still answers", (flag) => {
    expect(runLedge(flag)).toMatch(/^--?h/.test(flag) ? /^Usage/ : new RegExp(`^${manifest.version}\n$`));
  });
});
