import type { Database } from "../../../core/data/database.ts";
import { requireModel } from "../../../core/data/refusals.ts";
import { decodeRowKey } from "../../../core/data/rows.ts";
import type { FieldInfo, Row, TableInfo, Value } from "../../../core/schema/types.ts";
import { fromStored } from "../../../core/schema/values.ts";
import { relatedQuery } from "./related-query.ts";

/** The rows of one table that refer to a record through one field. */
export interface Related {
  id: string;
  table: TableInfo;
  field: string;
  /** What that field holds. Undefined while the record is new. */
  value?: Value;
  /** In a pure join table: its reference to the other side. */
  other?: FieldInfo;
  rows: Row[];
  total: number;
}

function otherSide({ primaryKey, fields }: TableInfo, field: string): FieldInfo | undefined {
  const isPure =
    primaryKey.length === 2 &&
    primaryKey.includes(field) &&
    fields.every((one) => (primaryKey.includes(one.name) ? one.references : one.generated));
  return isPure ? fields.find(({ name }) => name !== field && primaryKey.includes(name)) : undefined;
}

/** A key's own value is known from the URL, which keeps these reads in the record's round trip. */
async function referencedValue(
  db: Database,
  table: string,
  name: string,
  parent: { key: string; record: Promise<Row> },
): Promise<Value> {
  const model = requireModel(db.context, table);
  const at = model.keyFields.findIndex((field) => field.name === name);
  const [field, stored] = [model.keyFields[at], decodeRowKey(model, parent.key)?.[at]];
  const isPlain =
    field && (field.affinity === "text" ? typeof stored === "string" : typeof stored === "number");
  return isPlain && stored !== undefined ? fromStored(field, stored) : ((await parent.record)[name] ?? null);
}

/** What refers to a record, as far as the viewer may read. For a new record: what can be created along with it. */
export async function loadRelated(
  db: Database,
  name: string,
  parent?: { key: string; record: Promise<Row> },
): Promise<Related[]> {
  const { referencedBy, primaryKey } = db.describe(name);
  const loading = referencedBy.map(async ({ table: child, field, references }): Promise<Related[]> => {
    const table = db.describe(child);
    const empty = {
      id: `${child}.${field}`,
      table,
      field,
      other: otherSide(table, field),
      rows: [],
      total: 0,
    };
    if (!parent) {
      const belongs = table.fields.some((one) => one.name === field && one.required && one.can.create);
      return belongs && primaryKey.join() === references ? [empty] : [];
    }
    const value = await referencedValue(db, name, references, parent);
    if (value === null) return [];
    const { data, total = 0 } = await db.list(child, relatedQuery({ ...empty, value }));
    return [{ ...empty, value, rows: data, total }];
  });
  return (await Promise.all(loading)).flat();
}
