import { DatabaseSync } from "node:sqlite";
import { CommandError, messageOf } from "../errors.ts";
import { fold } from "../sql/names.ts";
import { transactionBody } from "../sql/statements.ts";
import type { Migration } from "./files.ts";

/** Opens each migration that a command wrote from models. */
export const WRITTEN_BY = "-- Written by";

/** An empty database with the schema that the migrations give. */
export interface Replay {
  db: DatabaseSync;
  /** Whether a table, view or index came from a model. What was written by hand needs none. */
  isFromModel: (name: string) => boolean;
}

export function replay(migrations: Migration[], db = new DatabaseSync(":memory:")): Replay {
  const list = db.prepare("SELECT name FROM sqlite_schema WHERE type != 'trigger'");
  let fromModel = new Map<string, boolean>();
  for (const { name, sql } of migrations) {
    try {
      db.exec("BEGIN");
      for (const statement of transactionBody(sql)) db.exec(statement);
      db.exec("COMMIT");
    } catch (error) {
      throw new CommandError(`migrations/${name} does not run on an empty database: ${messageOf(error)}`);
    }
    const names = list.all().map((row) => fold(String(row.name)));
    const earlier = fromModel;
    fromModel = new Map(names.map((object) => [object, earlier.get(object) ?? sql.includes(WRITTEN_BY)]));
  }
  return { db, isFromModel: (name) => fromModel.get(fold(name)) ?? true };
}
