import { createHash } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { listFiles } from "../../../cli/create/files.mjs";

/** What the manual says that an upgrade leaves alone, and the secret that signs the sessions. */
const OWNERS = [".dev.vars", "README.md", "app/models", "app/routes", "migrations", "test/app", "test/unit"];

/** The owner's files in an app that `overlay` was laid over. */
export function listOwnersFiles(root: string, overlay: string): string[] {
  return [...listFiles(overlay, "."), ...OWNERS.flatMap((place) => listFiles(root, place))];
}

export function checksumOf(bytes: Uint8Array | string): string {
  return createHash("sha256").update(bytes).digest("hex");
}

/** The checksum of each of these files that exists. */
export function checksumsOf(root: string, paths: string[]): Record<string, string> {
  const present = paths.filter((path) => existsSync(join(root, path)));
  return Object.fromEntries(present.map((path) => [path, checksumOf(readFileSync(join(root, path)))]));
}
