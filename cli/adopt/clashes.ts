import { tableNameOf } from "../../app/ledge/core/schema/introspect.ts";
import { CommandError } from "../errors.ts";
import { describeModels } from "../planner/describe-models.ts";
import type { Migration } from "../planner/files.ts";
import type { LoadedSchema } from "../planner/load-models.ts";
import { replay } from "../planner/replay.ts";
import { findNamed, freeName, isKitName, namesOf, sameName } from "../sql/names.ts";
import { objectNames, readSchema } from "../sql/read.ts";
import type { Schema } from "../sql/schema.ts";

/** The folders of the examples that a new app comes with. */
const EXAMPLES = /^app\/models\/(blog|workshop)\//;

/** Refuses names that the app's migrations or models already use, in any letter case. */
export function refuseClashes(
  source: Schema,
  migrations: Migration[],
  { models, fileOf }: LoadedSchema,
): void {
  const app = readSchema(replay(migrations).db);
  const { tables, views, indexes } = describeModels(models);
  const taken = [...objectNames(app), ...namesOf([...tables, ...views, ...indexes])];
  const clashes = [
    ...clashesOf("table", source.tables, taken),
    ...clashesOf("view", source.views, taken),
    ...clashesOf("index", source.indexes, taken),
    ...clashesOf("trigger", source.triggers, namesOf(app.triggers)),
  ].map((clash) => {
    const owner =
      findNamed([...indexes, ...app.triggers], clash.namesake ?? "")?.table ?? clash.namesake ?? "";
    const model = models.find((one) => sameName(tableNameOf(one), owner));
    return { ...clash, file: model && fileOf(model)?.replaceAll("\\", "/") };
  });
  if (clashes.length === 0) return;
  const flags = clashes.map(
    ({ name }) => `--rename ${shellWord(`${name}=${freeName(`old_${name}`, taken, "_")}`)}`,
  );
  const example = clashes.map(({ file = "" }) => EXAMPLES.exec(file)?.[1]).find(Boolean);
  throw new CommandError(
    [
      "some of its names clash with the app's",
      ...clashes.map(({ kind, name, namesake, file }) =>
        namesake
          ? `  ${kind} ${name}: the app already has ${namesake}${file ? `, in ${file}` : ""}`
          : `  ${kind} ${name}: names that start with ledge_ are the kit's`,
      ),
      ...(example
        ? [
            `That is the example ${example}. To remove it, delete app/models/${example}, its pages in app/routes and their lines in`,
            "app/routes.ts, and run `npm run db:generate -- --allow-drop`.",
          ]
        : []),
      `To keep both, add ${flags.join(" ")} to the command, with names of your choice`,
    ].join("\n"),
  );
}

function shellWord(text: string): string {
  return /^[\w=]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}

function clashesOf(
  kind: string,
  objects: { name: string }[],
  taken: string[],
): { kind: string; name: string; namesake?: string }[] {
  return objects.flatMap(({ name }) => {
    const namesake = taken.find((other) => sameName(other, name));
    return namesake || isKitName(name) ? [{ kind, name, namesake }] : [];
  });
}
