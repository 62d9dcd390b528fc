import type { Database } from "../../../core/data/database.ts";
import { readCommit } from "../../../core/data/history/history.ts";
import { readAttempts } from "../../../features/workflows/read-runs.ts";
import type { Attempt } from "../../../features/workflows/run-record.ts";
import { slugOfAnswers } from "../../../core/schema/names.ts";
import type { Change, TableInfo } from "../../../core/schema/types.ts";
import { loadSubmission, type Submission } from "../../../features/stored-forms/screens/submission.server.ts";

/** What some of the kit's own records show in place of a form. */
export type Details =
  | { of: "commit"; changes: Change[]; tables: TableInfo[] }
  | { of: "run"; attempts: Attempt[] }
  | ({ of: "submission" } & Submission);

export async function loadDetails(db: Database, table: string, key: string): Promise<Details | undefined> {
  if (table === "ledge_runs") return { of: "run", attempts: await readAttempts(db, key) };
  if (table === "ledge_submissions" || slugOfAnswers(table))
    return { of: "submission", ...(await loadSubmission(db, key)) };
  if (table !== "ledge_commits") return undefined;
  const changes = await readCommit(db.context, key);
  const tables = [...new Set(changes.map((change) => change.table))].map((name) => db.describe(name));
  return { of: "commit", changes, tables };
}
