import { mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { CommandError } from "../../../cli/errors.ts";
import { appRoot } from "../../../cli/tools.ts";
import { runOnHost } from "../host.ts";
import type { Release } from "./releases.ts";

export async function requireCommit({ version, commit }: Release, repository = appRoot): Promise<void> {
  try {
    await runOnHost(repository, "git", "cat-file", "-e", `${commit}^{commit}`);
  } catch {
    throw new CommandError(
      `Ledge ${version} is commit ${commit}, which this copy of the repository does not have.\n` +
        "In a shallow clone, run `git fetch --unshallow` first.",
    );
  }
}

/** Writes the released commit's files under `folder`, and returns the path of its `ledge` command. */
export async function unpackRelease({ commit }: Release, folder: string): Promise<string> {
  const [archive, files] = [join(folder, "release.tar"), join(folder, "release")];
  mkdirSync(files, { recursive: true });
  await runOnHost(appRoot, "git", "archive", `--output=${archive}`, commit);
  await runOnHost(files, "tar", "-xf", archive);
  const { bin }: { bin: { ledge: string } } = JSON.parse(readFileSync(join(files, "package.json"), "utf8"));
  return join(files, bin.ledge);
}
