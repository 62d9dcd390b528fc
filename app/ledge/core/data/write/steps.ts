import { columnOf } from "../../access/rule-compiler.ts";
import { fromJsonElement, or, storedJson } from "../../sql/builder.ts";
import type { FieldMeta, Stored } from "../../schema/types.ts";
import type { Compiler, AliasedModel } from "../model.ts";
import { encodeRowKey } from "../rows.ts";
import { storedSum, sumSql } from "./additions.ts";
import { type WrittenValue, isAddition, isEarlierKey, isStored } from "./automatic.ts";
import type { Check } from "./plan.ts";
import type { PreparedWrite } from "./prepare.ts";

/** Keeps a JSON parameter well below D1's 2 MB for a string. */
export const MAX_JSON_CHARACTERS = 500_000;

/** Neighbouring writes of the same shape. They share their statements, however many they are. */
export type WriteStep = [PreparedWrite, ...PreparedWrite[]];

export function shapeOf(write: PreparedWrite): string {
  const cells = (map: Map<FieldMeta, WrittenValue>): unknown[] =>
    [...map].map(([field, cell]) =>
      isStored(cell) ? field.name : [field.name, "sql" in cell ? cell : Object.keys(cell)],
    );
  const expected = write.expected.map(({ field }) => field.name);
  return JSON.stringify([
    write.type,
    write.isSystem,
    write.isDerived,
    [...write.prepared].map(({ name }) => name),
    write.model.table.name,
    cells(write.given),
    cells(write.automatic),
    expected,
  ]);
}

/** About how many characters these values take as JSON. */
export function sizeInJson(cells: WrittenValue[]): number {
  const sizes = cells.map((cell) =>
    typeof cell === "string" || cell instanceof Uint8Array ? cell.length * 2 + 4 : 24,
  );
  return sizes.reduce((sum, size) => sum + size, 0);
}

function sizeOf({ key, given, expected, automatic }: PreparedWrite): number {
  return (
    sizeInJson([...key, ...given.values(), ...expected.map(({ stored }) => stored)]) + automatic.size * 40
  );
}

/** Whether a write moves a key, or has a NULL in its own. */
function standsAlone({ type, model, given, key: ownKey }: PreparedWrite): boolean {
  const gives = (names: string[]): boolean => [...given.keys()].some((field) => names.includes(field.name));
  if (type !== "update") return ownKey.includes(null);
  return (
    ownKey.includes(null) ||
    gives(model.table.primaryKey) ||
    model.referencedBy.some(({ key }) => gives(key.references))
  );
}

/** Names for the rows that a write touches, and for those that it needs to exist. No step holds both. */
function rowsOf({ type, model, key, given, automatic }: PreparedWrite): {
  touches: string[];
  needs: string[];
} {
  if (type !== "create") return { touches: [encodeRowKey(model, key)], needs: [encodeRowKey(model, key)] };
  const cells = new Map(
    [...given, ...automatic].map(([field, cell]) => [field.name, isStored(cell) ? cell : null]),
  );
  const nameOf = (fields: string[]): string => storedJson(fields.map((field) => cells.get(field) ?? null));
  const ownKeys = model.table.foreignKeys.filter(({ table }) => table === model.table.name);
  const needs = ownKeys.map(({ fields }) => nameOf(fields)).filter((name) => name !== "[null]");
  return { touches: ownKeys.map(({ references }) => nameOf(references)), needs };
}

/** The writes at the positions in `alone` get a step each. */
export function groupIntoSteps(writes: PreparedWrite[], alone: ReadonlySet<number>): WriteStep[] {
  const steps: WriteStep[] = [];
  let open: { step: WriteStep; shape: string; size: number; touched: Set<string> } | undefined;
  for (const write of writes) {
    const shape = alone.has(write.index) || standsAlone(write) ? String(write.index) : shapeOf(write);
    const [size, { touches, needs }] = [sizeOf(write), rowsOf(write)];
    const follows = open !== undefined && open.step[0].index + open.step.length === write.index;
    const fits = open?.shape === shape && open.size + size <= MAX_JSON_CHARACTERS;
    const start = open?.step[0].index ?? 0;
    const needsKeyFromStep = [...write.given.values()].some(
      (cell) => isEarlierKey(cell) && cell.keyOf >= start,
    );
    if (open && follows && fits && !needsKeyFromStep && !needs.some((row) => open?.touched.has(row))) {
      open.step.push(write);
      open.size += size;
    } else {
      open = { step: [write], shape, size, touched: new Set() };
      steps.push(open.step);
    }
    for (const row of touches) open.touched.add(row);
  }
  return steps;
}

/** A step's writes as a table in SQL, with one row for each. `row` is the row that a write is about to change. */
export interface Inputs {
  from: string;
  count: number;
  /** The position in the commit of the write that a row stands for. */
  op: string;
  /** What a guard names that write by. */
  blame: string;
  key: (index: number) => string;
  /** The SQL for each field that is written. */
  values: (row?: AliasedModel) => Map<FieldMeta, string>;
  /** The amount that is added to each field that gets a sum. */
  amounts: Map<FieldMeta, string>;
  /** Checks that the row is as the write expects it. */
  conflicts: (row: AliasedModel) => Check[];
}

export function inputsOf(rules: Compiler, step: WriteStep, earlierKey: (op: string) => string): Inputs {
  const [{ sql }, first] = [rules, step[0]];
  const cellsOf = (write: PreparedWrite): [FieldMeta, WrittenValue][] => [...write.given, ...write.automatic];
  const tuples = step.map((write): Stored[] => [
    ...write.key,
    ...write.expected.map(({ stored }) => stored),
    ...cellsOf(write).map(([, cell]) =>
      isStored(cell) ? cell : isAddition(cell) ? cell.add : "keyOf" in cell ? cell.keyOf : null,
    ),
  ]);
  // A lone write binds its values directly, so that a large blob is not doubled as hex.
  const at = (index: number): string => {
    if (step.length === 1) return sql.bind(tuples[0]?.[index] ?? null);
    const hasBlobs = tuples.some((tuple) => tuple[index] instanceof Uint8Array);
    return hasBlobs ? fromJsonElement("i.value", index) : `(i.value ->> ${index})`;
  };
  const valuesAt = first.key.length + first.expected.length;
  const [values, amounts] = [new Map<FieldMeta, string>(), new Map<FieldMeta, string>()];
  for (const [index, [field, cell]] of cellsOf(first).entries()) {
    if (isStored(cell)) values.set(field, at(valuesAt + index));
    else if (isAddition(cell)) amounts.set(field, at(valuesAt + index));
    else values.set(field, "sql" in cell ? cell.sql : earlierKey(at(valuesAt + index)));
  }
  const sums = (row: AliasedModel): [FieldMeta, string][] =>
    [...amounts].map(([field, amount]) => [field, storedSum(field, sumSql(row, field, amount))]);
  function conflicts(row: AliasedModel): Check[] {
    const changed = first.expected.map(({ field, isRestricted }, index) => {
      const value = isRestricted ? rules.value(row, field) : columnOf(row, field);
      return `${value} is not ${at(first.key.length + index)} collate binary`;
    });
    return [[or(changed), "conflict"]];
  }
  const op = `(${first.index} + i.key)`;
  return {
    from: step.length === 1 ? "(select 0 as key) i" : `json_each(${sql.bind(storedJson(tuples))}) i`,
    count: step.length,
    op,
    blame: op,
    key: at,
    values: (row) => new Map([...values, ...(row ? sums(row) : [])]),
    amounts,
    conflicts,
  };
}
