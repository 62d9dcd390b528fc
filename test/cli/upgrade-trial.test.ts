import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { listFiles } from "../../cli/create/files.mjs";
import { differences } from "../../scripts/trial/upgrade/differences.ts";
import { checksumOf } from "../../scripts/trial/upgrade/owners-files.ts";
import { requireCommit } from "../../scripts/trial/upgrade/released-commit.ts";
import { RELEASES } from "../../scripts/trial/upgrade/releases.ts";
import { Folder } from "./support/folder.ts";

test.each(RELEASES)(
  "the app and the list of Ledge $version are as they were written",
  ({ app, surface, checksum }) => {
    const checkout = new Folder(".");
    const files = [...listFiles(".", app), surface].map(
      (path) => `${path}\n${checkout.read(path).replaceAll("\r\n", "\n")}`,
    );
    expect(checksumOf(files.join("\n")), "Change the kit to suit these files, and never the files.").toBe(
      checksum,
    );
  },
);

test("a clone that lacks a released commit is told how to get it", async () => {
  const { root } = Folder.temporary();
  execFileSync("git", ["init", "--quiet"], { cwd: root });
  await expect(requireCommit(RELEASES[0], root)).rejects.toThrow(
    /Ledge 0\.1\.0 is commit e60d0fc[^]*git fetch --unshallow/,
  );
});

test.each([
  [{ a: [{ b: 1 }] }, { a: [{ b: 1, added: 2 }], added: 3 }, []],
  [{ a: null }, {}, ["a was null, and is gone"]],
  [{ a: [{ b: 1 }] }, { a: [{ b: "1" }] }, ['a[0].b was 1, and is "1"']],
  [{ a: [1] }, { a: [1, 2] }, ["a had 1 items, and has 2"]],
  [{ a: [1, 2] }, { a: [2, 1] }, ["a[0] was 1, and is 2", "a[1] was 2, and is 1"]],
  [{ a: {} }, { a: [] }, ["a was {}, and is []"]],
  [{ a: {} }, { a: null }, ["a was {}, and is null"]],
])("only an added property is no difference between %j and %j", (before, after, found) => {
  expect(differences(before, after)).toEqual(found);
});
