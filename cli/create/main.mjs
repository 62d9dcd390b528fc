import { join } from "node:path";
import { parseArgs } from "node:util";
import { messageOf, Refusal } from "./errors.mjs";
import { readJson } from "./files.mjs";
import { createApp } from "./new.mjs";
import { ledgeRoot, readPackage } from "./package.mjs";
import { upgradeApp } from "./upgrade.mjs";

const USAGE = `Usage:
  ledge new DIR                      Makes an app with the example blog
  ledge new DIR --example workshop   Makes one with the example of a repair business
  ledge new DIR --blank              Makes one with no tables of its own
  ledge new DIR --from FILE          Makes one around a SQLite file, a SQL dump or a spreadsheet
  ledge upgrade                      Brings the app in this folder to this version of Ledge

An app is named after DIR, unless you add --name NAME.`;

const OPTIONS = /** @type {const} */ ({
  blank: { type: "boolean" },
  example: { type: "string" },
  from: { type: "string" },
  name: { type: "string" },
  help: { type: "boolean", short: "h" },
  version: { type: "boolean", short: "v" },
});

/** @param {string} cause */
function misuse(cause) {
  return new Refusal(`${cause}.\n${USAGE}`);
}

function parseArguments() {
  try {
    return parseArgs({ options: OPTIONS, allowPositionals: true });
  } catch (error) {
    throw misuse(messageOf(error).replace(/\.\s[^]*/, ""));
  }
}

/** @param {() => Promise<string>} findPackage */
async function run(findPackage) {
  const openPackage = async () => readPackage(await findPackage());
  const { values, positionals } = parseArguments();
  const [command, folder, ...extra] = positionals;
  if (values.help) return console.log(USAGE);
  if (values.version) return console.log(readJson(join(ledgeRoot, "package.json")).version);
  if (command === "new") {
    if (!folder || extra.length > 0) throw misuse("Name one folder for the new app");
    return createApp(folder, values, openPackage);
  }
  if (command === "upgrade") {
    if (folder || Object.keys(values).length > 0) throw misuse("`ledge upgrade` takes no arguments");
    return upgradeApp(process.cwd(), openPackage);
  }
  throw misuse(command ? `There is no command "${command}"` : "Name a command");
}

/**
 * Runs `ledge` with this process's arguments.
 * @param {() => Promise<string>} findPackage Gives the compiled package's folder. A checkout builds it first.
 */
export async function main(findPackage) {
  try {
    await run(findPackage);
  } catch (error) {
    // The file system's errors have a code; one without is a fault of this program.
    if (!(error instanceof Refusal) && !(error instanceof Error && "code" in error)) throw error;
    console.error(error.message);
    process.exitCode = 1;
  }
}
