import type { Connection } from "../connection.ts";
import { changedColumns } from "../images.ts";
import { SYSTEM_VERB } from "../operations.ts";
import type { ChangeEvent } from "../write/log.ts";

/** A logged change, without its images. */
export interface Logged {
  seq: number;
  op: number;
  table: string;
  event: ChangeEvent;
  rowKey: string;
  cascaded: number;
  undone: number;
  isUndo: number;
  verb: string;
  action: string | null;
  actorId: string | null;
  /** For an update, as JSON: the columns that it changed, and those among them that it added to. */
  changed: string;
  added: string;
}

/** Neighbouring changes of one kind to different rows of one table. */
export type Run = [Logged, ...Logged[]];

/** A commit's changes, or those of one of its operations, oldest first. The kit's bookkeeping is not among them. */
export function readLogged(
  connection: Connection,
  commit: string,
  op: number | undefined,
): Promise<Logged[]> {
  return connection.read<Logged>({
    text: `select seq, op, table_name as "table", event, row_key as rowKey, cascaded, undone, is_undo as isUndo, verb, action,
       actor_id as actorId, ${changedColumns("c")} as changed, (select json_group_array(key) from json_each(c.added)) as added
     from ledge_changes c where commit_id = ?1 and verb <> '${SYSTEM_VERB}' and (?2 is null or op = ?2) order by seq`,
    params: [commit, op ?? null],
  });
}

function groupIntoRuns(changes: Logged[]): Run[] {
  const runs: Run[] = [];
  const kindOf = ({ table, event, cascaded, verb }: Logged): string =>
    JSON.stringify([table, event, cascaded, verb]);
  let keys = new Set<string>();
  for (const change of changes) {
    const run = runs.at(-1);
    if (run && kindOf(run[0]) === kindOf(change) && !keys.has(change.rowKey)) {
      run.push(change);
    } else {
      runs.push([change]);
      keys = new Set();
    }
    keys.add(change.rowKey);
  }
  return runs;
}

/** The runs in the order in which to revert them: the last write first, and in each what it cascaded to before itself. */
function inOrderOfReverting(changes: Logged[]): Run[] {
  const runs = groupIntoRuns(changes);
  if (!changes[0]?.isUndo) return runs.toReversed();
  // An undo has logged each write's cascades before it already, so only the writes change places.
  const writes: Run[][] = [[]];
  for (const run of runs) {
    writes.at(-1)?.push(run);
    if (!run[0].cascaded) writes.push([]);
  }
  return writes.toReversed().flat();
}

/** What is reverted at once: one run, or neighbouring runs of new rows, which may refer to each other in any way. */
export function stagesToRevert(changes: Logged[]): Run[][] {
  const stages: Run[][] = [];
  for (const run of inOrderOfReverting(changes)) {
    const last = stages.at(-1);
    if (last?.[0]?.[0].event === "INSERT" && run[0].event === "INSERT") last.push(run);
    else stages.push([run]);
  }
  return stages;
}
