import { expect } from "vitest";
import { type D1Database, withScratchD1 } from "../../../cli/local/d1.ts";
import { applyMigrations } from "../../../cli/local/migrate.ts";
import type { Migration } from "../../../cli/planner/files.ts";
import type { Model } from "../../../cli/planner/load-models.ts";
import { planMigration, type PlanOptions } from "../../../cli/planner/plan.ts";

export interface Migrating {
  /** Applies SQL as a hand-written migration. */
  byHand: (sql: string) => Promise<void>;
  /** Generates a migration, applies it, and checks that a second one would have nothing to do. */
  migrateTo: (models: Model[], options?: PlanOptions) => Promise<string>;
  query: (sql: string) => Promise<unknown[][]>;
}

function migrating(db: D1Database): Migrating {
  const applied: Migration[] = [];
  const byHand = async (sql: string): Promise<void> => {
    const migration = { name: `${applied.length + 1}_step.sql`, sql };
    await applyMigrations(db, [migration]);
    applied.push(migration);
  };
  return {
    byHand,
    async migrateTo(models, options) {
      const { sql } = planMigration(applied, models, options);
      await byHand(sql);
      expect(planMigration(applied, models).summary).toEqual([]);
      return sql;
    },
    query: (sql) => db.prepare(sql).raw(),
  };
}

/** A test body that runs on an empty local D1. */
export function onD1(body: (database: Migrating) => Promise<void>): () => Promise<void> {
  return () => withScratchD1((db) => body(migrating(db)));
}
