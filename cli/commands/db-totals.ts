import { parseArguments } from "../arguments.ts";
import { CommandError, messageOf } from "../errors.ts";
import { withLocalD1 } from "../local/d1.ts";
import { loadSchema, OWNER_MODELS } from "../planner/load-models.ts";
import { printScript } from "../sql/print.ts";
import { appRoot } from "../tools.ts";

const USAGE = "npm run db:totals -- [--fix] [--sql]";
const OPTIONS = { fix: { type: "boolean" }, sql: { type: "boolean" } } as const;

export async function run(args: string[]): Promise<void> {
  const { values } = parseArguments({ args, options: OPTIONS }, USAGE);
  const { totals } = await loadSchema(appRoot, [OWNER_MODELS]);
  // Each is counted after those below it are mended, since that can make it wrong.
  const statements = totals.flatMap(({ count, mend }) => (values.fix ? [count, mend] : [count]));
  if (values.sql || totals.length === 0) {
    console.log(values.sql ? printScript(statements) : "No model has totals.");
    return;
  }

  const results = await withLocalD1(appRoot, async ({ db }) => {
    try {
      return await db.batch<{ wrong: number }>(statements.map((statement) => db.prepare(statement)));
    } catch (error) {
      throw new CommandError(`Nothing was changed: ${messageOf(error)}\nIs \`npm run db:migrate\` due?`);
    }
  });
  const faults = totals.flatMap(({ table, column }, index) => {
    const wrong = results[values.fix ? index * 2 : index]?.results[0]?.wrong ?? 0;
    const rows = `${wrong.toLocaleString("en")} ${wrong === 1 ? "row" : "rows"}`;
    return wrong > 0 ? [`${table}.${column}: ${values.fix ? "mended" : "wrong"} in ${rows}`] : [];
  });
  if (faults.length === 0) console.log("Every total is right.");
  else if (values.fix) console.log(faults.join("\n"));
  else throw new CommandError([...faults, "To mend them: npm run db:totals -- --fix"].join("\n"));
}
