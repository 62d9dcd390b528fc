import { BoundedCache } from "../../schema/bounded-cache.ts";
import { COUNT_CAP, DEFAULT_LIMIT, type Query } from "../../schema/query.ts";
import { defineCollection } from "../../schema/registry.ts";
import { FALSE, TRUE } from "../../sql/builder.ts";
import { begin, type DataContext, verifiedForKinds } from "../context.ts";
import { LATEST_SEQ } from "../history/read-changes.ts";
import type { Model } from "../model.ts";
import { affectingSql, highestKeySql, isOpaque } from "./changes-since.ts";
import { filteredFields } from "./list.ts";
import { matchingRows } from "./where.ts";

// Counting reads every row that it counts, and D1 bills for each. So the panel counts again only when the change log
// shows that the number may have changed. A count is remembered under its own SQL and values, which hold the
// caller's rules, and so two callers share one only if the same statement would have run for both.

const REMEMBERED_CHARACTERS = 1_000_000;
/** How long a write that the log misses, such as a trigger's, can go unnoticed. */
const LIFETIME_MS = { exact: 60_000, overCap: 15 * 60_000 };

interface Counted {
  total: number;
  at: number;
  /** Where the log stood when the number was last known to be right. */
  seq: number;
  highestKey: string | null;
}

const counts = defineCollection(() => new BoundedCache<Counted>(REMEMBERED_CHARACTERS));

/** How many rows match, up to `cap` and one more. It costs a few rows instead of all, unless they may have changed. */
export async function rememberedCount(
  context: DataContext,
  model: Model,
  query: Query = {},
  cap = COUNT_CAP,
): Promise<number> {
  await verifiedForKinds(context, filteredFields(context, model, query));
  const { rules, row } = begin(context, model);
  const { sql } = rules;
  const { source, where } = matchingRows(rules, row, query, context.zone);
  const counting = `select count(*) from (select 1 from ${source} where ${where} limit ${cap + 1})`;
  const { text, params } = sql.statement(counting);
  const [cache, key, now] = [context.registry.get(counts), JSON.stringify([text, params]), Date.now()];

  function stillHolds({ total, at, seq, highestKey }: Counted): string {
    const isOverCap = total > cap;
    if (now - at > LIFETIME_MS[isOverCap ? "overCap" : "exact"]) return FALSE;
    const events =
      where !== TRUE || isOpaque(model) ? TRUE : isOverCap ? "event = 'DELETE'" : "event <> 'UPDATE'";
    const affecting = `seq > ${sql.bind(seq)} and ${events} and ${affectingSql(sql, context.models, model, counting)}`;
    // Past that many changes, reading them would cost about as much as counting.
    const isNear = `latest between ${sql.bind(seq)} and ${sql.bind(seq + Math.floor(total / 2))}`;
    // Logged inserts move the highest key too, and cannot bring a count back under its cap.
    const hasSameKey = `highest is ${sql.bind(highestKey)} or ${isOverCap ? `latest > ${sql.bind(seq)}` : FALSE}`;
    return `${isNear} and (${hasSameKey}) and not exists (select 1 from ledge_changes where ${affecting})`;
  }
  const known = cache.get(key);
  const [found] = await context.connection.read<{
    total: number | null;
    latest: number;
    highest: string | null;
  }>(
    sql.statement(
      `select latest, highest, case when ${known ? stillHolds(known) : FALSE} then null else (${counting}) end as total
       from (select ${LATEST_SEQ} as latest, ${highestKeySql(model)} as highest limit 1 offset 0)`,
    ),
  );
  const counted = known && found?.total === null ? known : { total: found?.total ?? 0, at: now };
  // A small number is cheap to count, and so is always exact.
  if (found && counted.total > DEFAULT_LIMIT)
    cache.set(key, { ...counted, seq: found.latest, highestKey: found.highest }, key.length);
  else cache.delete(key);
  return counted.total;
}
