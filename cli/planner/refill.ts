import { findNamed, includesName, quoteName } from "../sql/names.ts";
import { hiddenRowid, MAX_COLUMNS, rowidAlias, storedColumns, type Table } from "../sql/schema.ts";

interface Refill {
  save: string[];
  restore: string[];
}

/** The statements that set a table's rows aside in `copy`, and those that put them back. */
export function refill(before: Table, after: Table, copy: string): Refill {
  const carried = after.columns.filter(
    ({ name, generated }) => !generated && findNamed(before.columns, name),
  );
  // The copy's columns have no type, so that no value is converted on the way.
  const moves = carried.map((column, index) => {
    const slot = `c${index + 1}`;
    const fillsNulls =
      column.notNull && column.default !== undefined && !findNamed(before.columns, column.name)?.notNull;
    const name = quoteName(column.name);
    return { from: name, slot, value: fillsNulls ? `coalesce(${slot}, ${column.default})` : slot, to: name };
  });

  const oldAlias = rowidAlias(before)?.name;
  const oldRowid = oldAlias ? quoteName(oldAlias) : hiddenRowid(before);
  const newAlias = rowidAlias(after)?.name;
  const newRowid =
    newAlias && !includesName(storedColumns(before), newAlias) ? quoteName(newAlias) : hiddenRowid(after);
  if (oldRowid && newRowid && moves.length < MAX_COLUMNS) {
    moves.push({ from: oldRowid, slot: "c0", value: "c0", to: newRowid });
  }

  const list = (part: keyof (typeof moves)[number]): string => moves.map((move) => move[part]).join(", ");
  return {
    save: [
      `CREATE TABLE ${quoteName(copy)} (${list("slot")})`,
      `INSERT INTO ${quoteName(copy)} SELECT ${list("from")} FROM ${quoteName(before.name)}`,
    ],
    restore: [
      // OR ABORT overrides a constraint's own ON CONFLICT IGNORE or REPLACE, which would lose rows.
      `INSERT OR ABORT INTO ${quoteName(after.name)} (${list("to")}) SELECT ${list("value")} FROM ${quoteName(copy)}`,
      `DROP TABLE ${quoteName(copy)}`,
    ],
  };
}
