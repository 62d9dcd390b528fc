import { type AnySQLiteColumn, integer, sqliteTable, text } from "drizzle-orm/sqlite-core";
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { planMigration } from "../../cli/planner/plan.ts";
import { replay } from "../../cli/planner/replay.ts";
import { exactRows } from "./support/rows.ts";

const TABLES = 5;
const ROWS = 4;

const reference = fc.record({
  parent: fc.nat(TABLES - 1),
  onDelete: fc.constantFrom("cascade", "set null", "set default", "restrict", "no action"),
  onUpdate: fc.constantFrom("cascade", "no action"),
  targets: fc.array(fc.integer({ min: 1, max: ROWS }), { minLength: ROWS, maxLength: ROWS }),
});
const shape = fc.record({
  fate: fc.constantFrom("kept", "changed", "dropped"),
  references: fc.array(reference, { maxLength: 3 }),
});

type Shape = typeof shape extends fc.Arbitrary<infer Value> ? Value : never;

function modelsOf(shapes: Shape[], isLater: boolean) {
  const keys: AnySQLiteColumn[] = [];
  const exists = (number: number): boolean => !isLater || shapes[number]?.fate !== "dropped";
  const tables = shapes.map(({ fate, references }, number) => {
    const columns = references.map(({ parent, onDelete, onUpdate }, index) => [
      `ref${index}`,
      exists(parent) ? integer().references(() => keys[parent], { onDelete, onUpdate }) : integer(),
    ]);
    const label = isLater && fate === "changed" ? text().notNull() : text();
    const table = sqliteTable(`t${number}`, {
      id: integer().primaryKey(),
      label,
      ...Object.fromEntries(columns),
    });
    keys.push(table.id);
    return table;
  });
  return tables.filter((_, number) => exists(number));
}

function insertsOf(shapes: Shape[]): string[] {
  return shapes.flatMap(({ references }, number) =>
    Array.from({ length: ROWS }, (_, row) => {
      const values = [row + 1, "'x'", ...references.map(({ targets }) => targets[row])];
      return `INSERT INTO t${number} VALUES (${values.join(", ")});`;
    }),
  );
}

test("a rebuild keeps every row, however tables refer to each other", async () => {
  const property = fc.property(fc.array(shape, { minLength: TABLES, maxLength: TABLES }), (shapes) => {
    const first = { name: "1_first.sql", sql: planMigration([], modelsOf(shapes, false)).sql };
    const { db } = replay([first]);
    // As on D1: one transaction, with foreign keys on.
    db.exec(`BEGIN; PRAGMA defer_foreign_keys = on; ${insertsOf(shapes).join("")} COMMIT`);
    const allRows = (): unknown[] =>
      shapes.map(({ fate }, number) => fate === "dropped" || exactRows(db, `t${number}`));
    const before = allRows();
    db.exec(`BEGIN; ${planMigration([first], modelsOf(shapes, true), { allowDrop: true }).sql} COMMIT`);
    expect(allRows()).toEqual(before);
  });
  await fc.assert(property, { seed: 1, numRuns: 200 });
});
