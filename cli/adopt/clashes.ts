import { CommandError } from "../errors.ts";
import { describeModels } from "../planner/describe-models.ts";
import type { Migration } from "../planner/files.ts";
import type { Model } from "../planner/load-models.ts";
import { replay } from "../planner/replay.ts";
import { isKitName, namesOf, sameName } from "../sql/names.ts";
import { objectNames, readSchema } from "../sql/read.ts";
import type { Schema } from "../sql/schema.ts";

/** Refuses names that the app's migrations or models already use, in any letter case. */
export function refuseClashes(source: Schema, migrations: Migration[], models: Model[]): void {
  const app = readSchema(replay(migrations).db);
  const { tables, views, indexes } = describeModels(models);
  const taken = [...objectNames(app), ...namesOf([...tables, ...views, ...indexes])];
  const clashes = [
    ...clashesOf("table", source.tables, taken),
    ...clashesOf("view", source.views, taken),
    ...clashesOf("index", source.indexes, taken),
    ...clashesOf("trigger", source.triggers, namesOf(app.triggers)),
  ];
  if (clashes.length === 0) return;
  throw new CommandError(
    [
      "some of its names clash with the app's",
      ...clashes,
      "Rename them in a copy of the file, and adopt that",
    ].join("\n"),
  );
}

function clashesOf(kind: string, objects: { name: string }[], taken: string[]): string[] {
  return objects.flatMap(({ name }) => {
    const namesake = taken.find((other) => sameName(other, name));
    if (namesake) return [`  ${kind} ${name}: the app already has ${namesake}`];
    return isKitName(name) ? [`  ${kind} ${name}: names that start with ledge_ are the kit's`] : [];
  });
}
