import { randomBytes } from "node:crypto";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { CommandError } from "../errors.ts";
import { AUTH_SECRET, listSecrets } from "./secrets.ts";
import { temporaryFolder } from "./temporary.ts";
import type { Wrangler } from "./wrangler.ts";

interface OutputEntry {
  type: string;
  version_id?: string | null;
  targets?: string[];
}

/** Where wrangler is to write its result. A build system that named a place still finds it there. */
function outputPath({ env, root }: Wrangler, fallback: string): string {
  const name = `wrangler-output-${Date.now()}-${randomBytes(3).toString("hex")}.json`;
  return resolve(
    root,
    env.WRANGLER_OUTPUT_FILE_PATH || join(env.WRANGLER_OUTPUT_FILE_DIRECTORY || fallback, name),
  );
}

function readResult(path: string): OutputEntry | undefined {
  const lines = existsSync(path) ? readFileSync(path, "utf8").split("\n").filter(Boolean) : [];
  return lines.map((line): OutputEntry => JSON.parse(line)).findLast(({ type }) => type === "deploy");
}

/** Uploads the build, and returns where wrangler says that it serves: addresses, routes and other triggers. */
export async function publish(wrangler: Wrangler, worker: string): Promise<string[]> {
  using folder = temporaryFolder();
  // Asked again, since another deploy may have made the secret while this one was building.
  const needsSecret = !listSecrets(wrangler, worker).includes(AUTH_SECRET);
  const secretsFile = join(folder.path, "secrets.json");
  if (needsSecret)
    writeFileSync(secretsFile, JSON.stringify({ [AUTH_SECRET]: randomBytes(32).toString("hex") }), {
      mode: 0o600,
    });

  const output = outputPath(wrangler, folder.path);
  // The secret goes up with the code, so that no version ever serves without it.
  await wrangler.deploy(needsSecret ? ["--secrets-file", secretsFile] : [], {
    WRANGLER_OUTPUT_FILE_PATH: output,
  });
  const result = readResult(output);
  // Wrangler ends well when one of its questions is answered with no.
  if (!result?.version_id) throw new CommandError("Wrangler did not publish the new code.");
  if (needsSecret) console.log(`Generated ${AUTH_SECRET}. Later deploys keep it.`);
  return result.targets ?? [];
}
