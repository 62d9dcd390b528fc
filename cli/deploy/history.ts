import type { Migration } from "../planner/files.ts";
import { replay } from "../planner/replay.ts";
import { readSchema } from "../sql/read.ts";
import type { Schema } from "../sql/schema.ts";

/** A migration, with the schema on either side of it. */
export interface Step {
  migration: Migration;
  before: Schema;
  after: Schema;
}

function schemaAfter(migrations: Migration[]): Schema {
  using db = replay(migrations).db;
  return readSchema(db);
}

export function stepsOf(migrations: Migration[]): Step[] {
  let after = schemaAfter([]);
  return migrations.map((migration, index) => {
    const before = after;
    after = schemaAfter(migrations.slice(0, index + 1));
    return { migration, before, after };
  });
}
