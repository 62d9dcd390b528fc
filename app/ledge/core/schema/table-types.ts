import type { Column } from "drizzle-orm";
import type { SQLiteTable, SQLiteView } from "drizzle-orm/sqlite-core";
import type { Json, Row, RowInfo, Value } from "./types.ts";

/** A Drizzle table or view. */
export type DrizzleTable = SQLiteTable | SQLiteView;

type ColumnsOf<T> = T extends SQLiteTable
  ? T["_"]["columns"]
  : T extends SQLiteView
    ? T["_"]["selectedFields"]
    : never;

type AsValue<Data> = unknown extends Data
  ? Json
  : Data extends Date | Uint8Array
    ? string
    : Data extends bigint
      ? number | string
      : Data;

type ValueOfColumn<C> = C extends Column
  ? | (C["_"]["columnType"] extends "SQLiteNumeric" ? number : AsValue<C["_"]["data"]>)
    | (C["_"]["notNull"] extends true ? never : null)
  : Value;

/** The field names of a Drizzle table; any string for a table known only by name or metadata. */
export type FieldName<T> = T extends DrizzleTable ? keyof ColumnsOf<T> & string : string;

/** A table's values by field: times are ISO strings, and blobs are base64. */
export type ValuesOf<T> = T extends DrizzleTable
  ? { -readonly [F in keyof ColumnsOf<T>]: ValueOfColumn<ColumnsOf<T>[F]> }
  : Record<string, Value>;

/** A row as it is read. Any field may be absent, since rules decide what the caller sees. */
export type RowOf<T> = T extends DrizzleTable ? RowInfo & Partial<ValuesOf<T>> : Row;

type IsWritable<C> = C extends Column
  ? C["_"]["generated"] extends undefined
    ? [C["_"]["isPrimaryKey"], C["_"]["hasDefault"]] extends [true, true]
      ? false
      : true
    : false
  : false;

/** What can be written: not a generated key or a computed column. The server knows which of the rest a new row needs. */
export type WritableOf<T> = T extends DrizzleTable
  ? {
      -readonly [
        F in keyof ColumnsOf<T> as IsWritable<ColumnsOf<T>[F]> extends true ? F : never
      ]?: ValueOfColumn<ColumnsOf<T>[F]>;
    }
  : Partial<Record<string, Value>>;
