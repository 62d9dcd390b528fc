import { parseArguments } from "../arguments.ts";
import { appRoot } from "../tools.ts";
import { nextMigration, readMigrations, writeMigration } from "../planner/files.ts";
import { loadSchema, OWNER_MODELS } from "../planner/load-models.ts";
import { planMigration } from "../planner/plan.ts";

const USAGE =
  "npm run db:generate -- [--name NAME] [--rename OLD=NEW]... [--rename-field TABLE.OLD=NEW]... [--allow-drop]";
const OPTIONS = {
  name: { type: "string" },
  rename: { type: "string", multiple: true },
  "rename-field": { type: "string", multiple: true },
  "allow-drop": { type: "boolean" },
} as const;

/** The tables that a migration touches, which its summary names before each colon. */
function titleOf(summary: string[]): string {
  const tables = new Set(summary.map((line) => line.slice(0, line.indexOf(": "))));
  return [...tables].slice(0, 3).join(" ");
}

export async function run(args: string[]): Promise<void> {
  const { values } = parseArguments({ args, options: OPTIONS }, USAGE);
  const migrations = readMigrations(appRoot);
  const { models, searchIndexes, totals } = await loadSchema(appRoot, [OWNER_MODELS]);
  const plan = planMigration(migrations, models, {
    renames: values.rename,
    fieldRenames: values["rename-field"],
    allowDrop: values["allow-drop"],
    searchIndexes,
    totals,
  });
  if (plan.leftAlone.length > 0) {
    console.log(`Made by hand and without a model, so left alone: ${plan.leftAlone.join(", ")}`);
  }
  if (plan.summary.length === 0) {
    console.log("Nothing to do: the migrations match the models.");
    return;
  }

  const migration = nextMigration(migrations, values.name ?? titleOf(plan.summary), plan.sql);
  writeMigration(appRoot, migration);
  console.log(`Wrote migrations/${migration.name}`);
  for (const line of plan.summary) console.log(`  ${line}`);
  console.log("Apply it with `npm run db:migrate`, or with the next `npm start`.");
}
