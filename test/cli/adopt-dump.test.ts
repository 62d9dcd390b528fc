import { join } from "node:path";
import { DatabaseSync } from "node:sqlite";
import { expect, onTestFinished, test } from "vitest";
import { adopt } from "../../cli/adopt/adopt.ts";
import { withLocalD1 } from "../../cli/local/d1.ts";
import { findDatabaseFile } from "../../cli/local/database-file.ts";
import { findDrift } from "../../cli/planner/drift.ts";
import { TestApp } from "./support/app.ts";
import { bothSides, DUMPS, fixture } from "./support/dumps.ts";

test.each([
  ["postgres-15.copy", "samples", 'kind: "decimal", format: "exact", scale: 10'],
  ["mariadb-10.raw", "vessels", '.$onUpdate(() => currentTime("YYYY-MM-DDTHH:mm:ss.SSSSSSZ"))'],
])("%s is adopted with every value, and with models that match its tables", async (name, model, code) => {
  const app = new TestApp();
  onTestFinished(() => app.remove());
  const { folder, notTaken } = await adopt(app.root, join(DUMPS, `${name}.sql`));
  expect(notTaken.filter((line) => /SQLITE|no such|default of/.test(line))).toEqual([]);
  using local = new DatabaseSync(await withLocalD1(app.root, findDatabaseFile));
  const [ours, theirs] = bothSides(local, fixture(name.replace(/\..*/, ".values.jsonl")));
  expect(ours).toEqual(theirs);
  expect(app.read(`app/models/${folder}/${model}.ts`).replace(/\s+/g, " ")).toContain(code);
  // This small app has none of the kit's migrations.
  expect((await findDrift(app.root)).filter((line) => !line.startsWith("ledge_"))).toEqual([]);
});
