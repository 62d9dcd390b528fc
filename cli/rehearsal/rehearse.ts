import { DatabaseSync } from "node:sqlite";
import { messageOf } from "../errors.ts";
import type { Migration } from "../planner/files.ts";
import { replay } from "../planner/replay.ts";
import { readSchema } from "../sql/read.ts";
import type { Loss } from "./losses.ts";
import { skipsRehearsal } from "./marks.ts";
import { cannotRehearse, requireMarked } from "./refusal.ts";
import { addSamples, type Sampling } from "./samples.ts";
import { type Stage, withStage } from "./stage.ts";

type Attempt = Sampling & { ignoreChecks: boolean };

const AWKWARD: Attempt = { neverNull: [], twins: true, varied: true, ignoreChecks: false };

/** A migration that refuses some rows loses none of them. What matters is what it does to the others. */
function relax(attempt: Attempt, failure: string): Attempt | undefined {
  const column = /NOT NULL constraint failed: .*\.(.+)$/.exec(failure)?.[1];
  if (column && !attempt.neverNull.includes(column))
    return { ...attempt, neverNull: [...attempt.neverNull, column] };
  if (failure.includes("UNIQUE") && attempt.twins) return { ...attempt, twins: false };
  if (failure.includes("CHECK") && !attempt.ignoreChecks) return { ...attempt, ignoreChecks: true };
  return attempt.varied ? { ...attempt, varied: false } : undefined;
}

async function playOnSamples(
  stage: Stage,
  earlier: Migration[],
  migration: Migration,
  attempt: Attempt,
): Promise<Loss[]> {
  using after = replay([...earlier, migration]).db;
  using before = replay(earlier, stage.blank()).db;
  let result: Awaited<ReturnType<Stage["play"]>>;
  try {
    addSamples(before, migration.sql, readSchema(after), attempt);
    await stage.load(before);
    result = await stage.play(migration.sql, attempt);
  } catch (error) {
    result = { failure: messageOf(error) };
  }
  if (Array.isArray(result)) return result;
  const easier = relax(attempt, result.failure);
  if (!easier) throw cannotRehearse(migration, result.failure);
  return playOnSamples(stage, earlier, migration, easier);
}

/* oxlint-disable no-await-in-loop -- migrations follow one another on one stage */

async function playOnCopy(stage: Stage, path: string, pending: Migration[]): Promise<void> {
  using source = new DatabaseSync(path, { timeout: 10_000 });
  await stage.load(source);
  for (const migration of pending) {
    const result = await stage.play(migration.sql);
    // The real database has the same rows, so it will refuse this migration too, and say why.
    if (!Array.isArray(result)) return;
    requireMarked(migration, result, "a copy of the local database");
  }
}

/**
 * Tries each migration that is not in `applied` on a local D1 with related sample rows in every table, and on a
 * copy of `databaseFile` if given. Throws if one loses rows or values that it does not mark as meant.
 */
export async function rehearseMigrations(
  migrations: Migration[],
  applied: string[],
  databaseFile?: string,
): Promise<void> {
  const pending = migrations.filter(({ name }) => !applied.includes(name));
  if (pending.length === 0) return;
  await withStage(async (stage) => {
    // The owner's own rows go first, since their counts say more.
    if (databaseFile) await playOnCopy(stage, databaseFile, pending);
    const earlier = migrations.filter((migration) => !pending.includes(migration));
    for (const migration of pending) {
      if (!skipsRehearsal(migration.sql))
        requireMarked(migration, await playOnSamples(stage, earlier, migration, AWKWARD), "sample rows");
      earlier.push(migration);
    }
  });
}
