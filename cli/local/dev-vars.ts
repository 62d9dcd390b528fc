import { randomBytes } from "node:crypto";
import { appendFileSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parseEnv } from "node:util";

/** Adds to .dev.vars whatever the local app needs and the file lacks, and returns the names added. */
export function completeDevVars(root: string): string[] {
  const path = join(root, ".dev.vars");
  const text = existsSync(path) ? readFileSync(path, "utf8") : "";
  const present = parseEnv(text.trimStart());
  const needed = { APP_ENV: "local", BETTER_AUTH_SECRET: randomBytes(32).toString("hex") };
  const missing = Object.entries(needed).filter(([name]) => !present[name]);
  if (missing.length === 0) return [];
  const lineBreak = text === "" || text.endsWith("\n") ? "" : "\n";
  const lines = missing.map(([name, value]) => `${name}=${value}\n`);
  appendFileSync(path, lineBreak + lines.join(""), { mode: 0o600 });
  return missing.map(([name]) => name);
}
