import { existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join, relative } from "node:path";
import { parseEnv } from "node:util";
import { CommandError } from "../errors.ts";
import { type Config, varOf } from "./config.ts";
import { looksSecret } from "./secrets.ts";

/** A shorter value could be in the code by chance. */
const MIN_SECRET_LENGTH = 16;

function localSecrets(root: string, config: Config): { name: string; value: string }[] {
  const path = join(root, ".dev.vars");
  const settings = parseEnv(existsSync(path) ? readFileSync(path, "utf8").trimStart() : "");
  return Object.entries(settings)
    .map(([name, value = ""]) => ({ name, value }))
    .filter(
      ({ name, value }) =>
        looksSecret(name) && value.length >= MIN_SECRET_LENGTH && value !== varOf(config, name),
    );
}

/** Removes the copy of .dev.vars that the build makes for the preview, and refuses a build that holds a secret from it. */
export function keepLocalSecretsOut(root: string, config: Config): void {
  rmSync(join(root, "build", "server", ".dev.vars"), { force: true });
  const secrets = localSecrets(root, config);
  for (const entry of readdirSync(join(root, "build"), { recursive: true, withFileTypes: true })) {
    if (!entry.isFile()) continue;
    const path = join(entry.parentPath, entry.name);
    const content = readFileSync(path);
    const leaked = secrets.find(({ value }) => content.includes(value));
    if (leaked) {
      throw new CommandError(
        `${relative(root, path)} holds the value of ${leaked.name} from .dev.vars. Take it out of the app's code ` +
          "and of public/, and read it from the Worker's env. Nothing was changed.",
      );
    }
  }
}
