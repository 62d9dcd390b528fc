import type { Query } from "../../../core/schema/query.ts";
import type { FieldInfo, TableInfo, Value } from "../../../core/schema/types.ts";

const SHOWN_ROWS = 20;
const SHOWN_LINKS = 100;

/** The first rows of `table` whose `field` holds `value`. */
export function relatedQuery({
  table,
  field,
  value,
  other,
}: {
  table: TableInfo;
  field: string;
  value?: Value;
  other?: FieldInfo;
}): Query {
  return {
    filter: { [field]: { eq: value } },
    fields: table.fields.filter((one) => one.can.read && one.kind !== "blob").map((one) => one.name),
    limit: other ? SHOWN_LINKS : SHOWN_ROWS,
    count: "capped",
  };
}

/** In a pure join table, which has only a unique pair of references to fill in: the one to the other side. */
export function otherSide({ primaryKey, uniques, fields }: TableInfo, field: string): FieldInfo | undefined {
  const pair = [primaryKey, ...uniques].find((names) => names.length === 2 && names.includes(field));
  const isPure = pair && fields.every((one) => (pair.includes(one.name) ? one.references : one.generated));
  return isPure && primaryKey.length > 0
    ? fields.find(({ name }) => name !== field && pair.includes(name))
    : undefined;
}
