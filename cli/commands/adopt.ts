import { resolve } from "node:path";
import { adopt } from "../adopt/adopt.ts";
import { printReport } from "../adopt/report.ts";
import { parseArguments } from "../arguments.ts";
import { CommandError } from "../errors.ts";
import { appRoot } from "../tools.ts";

const USAGE = "npm run adopt -- FILE...";

export async function run(args: string[]): Promise<void> {
  const { positionals: files } = parseArguments({ args, allowPositionals: true }, USAGE);
  if (files.length === 0) throw new CommandError(`Name a SQLite file or a SQL dump.\nUsage: ${USAGE}`);
  for (const file of files) {
    console.log(printReport(await adopt(appRoot, resolve(process.env.INIT_CWD ?? "", file))));
  }
}
