import type { FieldMeta } from "../../schema/types.ts";
import { isAddition, isEarlierKey } from "../write/automatic.ts";
import type { PreparedWrite } from "../write/prepare.ts";
import { shapeOf } from "../write/steps.ts";
import { knownKey } from "./row-state.ts";
import { rowId } from "./stored-rows.ts";

/** One of the caller's operations that led to a hook's write. */
export interface Cause {
  /** Its position in the commit. */
  op: number;
  /** Its fields that the hook looked at, one of which the caller can probably mend. */
  fields: ReadonlySet<string>;
  /** What it adds to each field, where the write only adds. */
  amounts?: Map<FieldMeta, number>;
}

/** A write that a hook returned. */
export interface DerivedWrite {
  write: PreparedWrite;
  causes: Cause[];
  /** The write that it must follow: the one before it from the same hook, or else the one whose hook returned it. */
  follows?: DerivedWrite;
}

function idOf(write: PreparedWrite): string {
  const key = write.type === "create" ? knownKey(write) : write.key;
  return key ? rowId(write.model, key) : `new ${write.index}`;
}

/** Undefined unless a write only adds. */
function amountsOf({ type, given, expected, isSystem }: PreparedWrite): Map<FieldMeta, number> | undefined {
  const amounts = new Map<FieldMeta, number>();
  for (const [field, cell] of given)
    if (isAddition(cell) && typeof cell.add === "number") amounts.set(field, cell.add);
  return type === "update" &&
    !isSystem &&
    expected.length === 0 &&
    amounts.size > 0 &&
    amounts.size === given.size
    ? amounts
    : undefined;
}

function sumOf(a: number, b: number): number {
  return Number.isInteger(a + b) ? a + b : Number((a + b).toPrecision(15));
}

/**
 * Joins the additions to one row, so that a thousand lines of one part are one write to its stock. Amounts of opposite
 * signs stay apart, since a sum of zero would log nothing to undo. Those that add come before those that take away.
 */
function mergeAdditions(sameRow: DerivedWrite[]): DerivedWrite[] {
  const additions = sameRow.flatMap((one) => {
    const amounts = amountsOf(one.write);
    return amounts ? [{ one, amounts }] : [];
  });
  if (additions.length < sameRow.length) return sameRow;
  const bySigns = Map.groupBy(additions, ({ amounts }) =>
    [...amounts].map(([{ name }, amount]) => `${amount < 0 ? "take" : "add"} ${name}`).join(),
  );
  return [...bySigns]
    .toSorted(([a], [b]) => a.localeCompare(b))
    .flatMap(([, alike]) => {
      const [first] = alike;
      if (!first) return [];
      const given = new Map(
        [...first.amounts.keys()].map((field) => [
          field,
          { add: alike.map(({ amounts }) => amounts.get(field) ?? 0).reduce(sumOf) },
        ]),
      );
      const causes = alike.flatMap(({ one, amounts }) => one.causes.map((cause) => ({ ...cause, amounts })));
      return { write: { ...first.one.write, given }, causes };
    });
}

/**
 * Orders the writes of hooks, and numbers them from `first`. Each stays after the writes that it may depend on.
 * Beyond that, writes of one shape stand together, so that they share their statements.
 */
export function orderDerived(derived: DerivedWrite[], first: number): DerivedWrite[] {
  const byRow = Map.groupBy(derived, ({ write }) => idOf(write));
  const merged = new Map([...byRow].map(([id, sameRow]) => [id, mergeAdditions(sameRow)]));
  const [levels, rowLevels, placed] = [
    new Map<number, number>(),
    new Map<string, number>(),
    new Set<string>(),
  ];
  const leveled = derived.flatMap((one) => {
    const id = idOf(one.write);
    const isMerged = merged.get(id) !== byRow.get(id);
    const needed = [...one.write.given.values()].filter(isEarlierKey).map(({ keyOf }) => keyOf);
    const after = Math.max(
      ...[one.follows?.write.index ?? -1, ...needed].map((index) => levels.get(index) ?? 0),
    );
    const writes = isMerged ? (placed.has(id) ? [] : (merged.get(id) ?? [])) : [one];
    placed.add(id);
    const entries = writes.map((entry) => {
      rowLevels.set(id, Math.max(after, rowLevels.get(id) ?? 0) + 1);
      return { entry, level: rowLevels.get(id) ?? 0, shape: shapeOf(entry.write) };
    });
    levels.set(one.write.index, Math.max(after, rowLevels.get(id) ?? 0));
    return entries;
  });
  const ordered = leveled.toSorted(
    (a, b) => a.level - b.level || Number(a.shape > b.shape) - Number(a.shape < b.shape),
  );
  const positions = new Map(ordered.map(({ entry }, index) => [entry.write.index, first + index]));
  return ordered.map(({ entry: { write, causes } }, index) => {
    const given = new Map(write.given);
    for (const [field, cell] of given)
      if (isEarlierKey(cell)) given.set(field, { keyOf: positions.get(cell.keyOf) ?? cell.keyOf });
    return { write: { ...write, given, index: first + index }, causes };
  });
}

/** The column `causes` of a write's change: by operation, what that one added to each column. */
export function causesJson({ causes }: DerivedWrite): Record<number, Record<string, number>> {
  const byOp: Record<number, Record<string, number>> = {};
  for (const { op, amounts = [] } of causes) {
    const own = (byOp[op] ??= {});
    for (const [{ column }, amount] of amounts) own[column] = sumOf(own[column] ?? 0, amount);
  }
  return byOp;
}
