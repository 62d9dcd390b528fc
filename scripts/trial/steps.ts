import { spawn } from "node:child_process";
import { mkdtempSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** Does one part of a trial, and prints how long it took or that it failed. */
export async function step<Result>(title: string, work: () => Promise<Result>): Promise<Result> {
  const start = performance.now();
  try {
    const result = await work();
    console.log(`${title} (${Math.round((performance.now() - start) / 1000)} s)`);
    return result;
  } catch (error) {
    console.error(`FAILED ${title}`);
    throw error;
  }
}

/** Like `Promise.all`, but it waits for both before it fails, so that no server or install is left running. */
export async function together<A, B>(first: Promise<A>, second: Promise<B>): Promise<[A, B]> {
  await Promise.allSettled([first, second]);
  return [await first, await second];
}

export async function inTemporaryFolder(
  prefix: string,
  use: (folder: string) => Promise<void>,
): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), prefix));
  try {
    await use(folder);
  } finally {
    // Removing several installed apps takes most of a minute, which nobody needs to wait for.
    const remove = "fs.rmSync(process.argv[1], { recursive: true, force: true, maxRetries: 5 })";
    spawn(process.execPath, ["--eval", remove, folder], { detached: true, stdio: "ignore" }).unref();
  }
}
