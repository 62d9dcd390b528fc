import type { DataContext } from "../context.ts";
import { encodeRowKey } from "../rows.ts";

/** The key of the row that a commit's first operation created. */
export async function createdKey(
  { connection, models }: DataContext,
  table: string,
  commit: string,
): Promise<string | undefined> {
  const model = models.get(table);
  const [change] = await connection.run<{ key: string }>(
    "select row_key as key from ledge_changes where commit_id = ? and op = 0 and not cascaded",
    commit,
  );
  return model && change && encodeRowKey(model, JSON.parse(change.key));
}
