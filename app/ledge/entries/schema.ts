export { LedgeError, type Problem } from "../core/schema/errors.ts";
export { introspectTable } from "../core/schema/introspect.ts";
export { type Filter, type Page, parseQuery, type Query } from "../core/schema/query.ts";
export type { FieldName, RowOf, ValuesOf, WritableOf } from "../core/schema/table-types.ts";
export type { FieldMeta, KindName, Row, TableMeta, Value, Values } from "../core/schema/types.ts";
export { type ColumnOptions, v } from "../core/schema/v.ts";
export { formatValue } from "../core/schema/values.ts";
export { filterRegistry, getFilterOptions } from "../core/schema/filters.ts";
