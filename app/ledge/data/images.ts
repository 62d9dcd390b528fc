import { columnOf } from "../access/rule-compiler.ts";
import { literal, quote, toJsonArgument } from "../access/sql.ts";
import type { FieldMeta } from "../schema/types.ts";
import { type Model, POSITION, type Source } from "./model.ts";

// An image is a whole row as a JSON object, by column name. Integers and reals are exact, a blob is
// its hex in an array, and `{}` marks a large value that is kept in ledge_change_values.

export type Side = "before" | "after";

/** D1 allows 127 arguments to a function. */
const PAIRS_PER_CALL = 60;
/** Two images must fit D1's 2 MB row, even if JSON's escapes make every value six times as long. */
const BYTES_PER_IMAGE = 150_000;

function pathTo(field: FieldMeta, rest = ""): string {
  return literal(`$.${JSON.stringify(field.column)}${rest}`);
}

export function imageOf(row: Source): string {
  const { fields } = row.model.table;
  const limit = Math.floor(BYTES_PER_IMAGE / fields.length);
  const pairs = (group: FieldMeta[], name: (field: FieldMeta) => string): string =>
    group
      .map((field) => {
        const column = columnOf(row, field);
        return `${name(field)}, iif(octet_length(${column}) > ${limit}, json_object(), ${toJsonArgument(column)})`;
      })
      .join(", ");
  const first = `json_object(${pairs(fields.slice(0, PAIRS_PER_CALL), (field) => literal(field.column))})`;
  return fields.length <= PAIRS_PER_CALL
    ? first
    : `json_insert(${first}, ${pairs(fields.slice(PAIRS_PER_CALL), pathTo)})`;
}

/** A row's key as the log holds it: a JSON array, with `replaced` in place of the fields that it names. */
export function loggedKey(row: Source, replaced?: ReadonlyMap<FieldMeta, string>): string {
  const parts = row.model.keyFields.map((field) => replaced?.get(field) ?? columnOf(row, field));
  return `json_array(${parts.map(toJsonArgument).join(", ")})`;
}

/** Whether an image has a field, which it lacks if the column was added later. */
export function hasColumn(field: FieldMeta, change: string, side: Side): string {
  return `(json_type(${change}.${side}, ${pathTo(field)}) is not null)`;
}

/** A field's exact value in one image of the change `change`. */
export function imageValue(field: FieldMeta, change: string, side: Side): string {
  const image = `${change}.${side}`;
  const large = `(select value from ledge_change_values where seq = ${change}.seq and side = '${side}' and column_name = ${literal(field.column)})`;
  const blob = `unhex(${image} ->> ${pathTo(field, "[0]")})`;
  return `case json_type(${image}, ${pathTo(field)}) when 'object' then ${large} when 'array' then ${blob} else ${image} ->> ${pathTo(field)} end`;
}

/** The columns of the row in an image, so that rules can be applied to it. */
export function imageColumns(model: Model, change: string, side: Side): string {
  const columns = model.table.fields.map(
    (field) => `${imageValue(field, change, side)} as ${quote(field.column)}`,
  );
  const position =
    model.table.primaryKey.length === 0 ? [`${change}.row_key ->> 0 as ${POSITION.column}`] : [];
  return [...columns, ...position].join(", ");
}
