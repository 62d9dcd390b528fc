import { resolve } from "node:path";
import { adopt } from "../adopt/adopt.ts";
import { readRenames } from "../adopt/rename.ts";
import { printReport } from "../adopt/report.ts";
import { parseArguments } from "../arguments.ts";
import { CommandError } from "../errors.ts";
import { appRoot } from "../tools.ts";

const USAGE = "npm run adopt -- FILE... [--rename OLD=NEW]...";

export async function run(args: string[]): Promise<void> {
  const options = { rename: { type: "string", multiple: true } } as const;
  const { positionals: files, values } = parseArguments({ args, options, allowPositionals: true }, USAGE);
  if (files.length === 0) throw new CommandError(`Name a SQLite file or a SQL dump.\nUsage: ${USAGE}`);
  const renames = readRenames(values.rename ?? []);
  const unused = new Set(renames);
  for (const file of files) {
    const adoption = await adopt(appRoot, resolve(process.env.INIT_CWD ?? "", file), renames);
    console.log(printReport(adoption));
    for (const rename of adoption.renamed) unused.delete(rename);
  }
  for (const { from, to } of unused)
    console.log(`\nNothing is called ${from}, so --rename ${from}=${to} was not used.`);
}
