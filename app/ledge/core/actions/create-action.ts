import type { BuildColumns } from "drizzle-orm";
import type { SQLiteColumnBuilderBase, SQLiteTable } from "drizzle-orm/sqlite-core";
import type { Where } from "../access/condition.ts";
import type { Verb } from "../access/grants.ts";
import type { Ledge } from "../http/context.ts";
import type { Operations } from "../data/operations.ts";
import type { DrizzleTable, RowOf, ValuesOf } from "../schema/table-types.ts";
import type { Json } from "../schema/types.ts";

export type InputColumns = Record<string, SQLiteColumnBuilderBase>;

export type InputOf<Input extends InputColumns> = ValuesOf<
  SQLiteTable<{
    name: "input";
    schema: undefined;
    dialect: "sqlite";
    columns: BuildColumns<"input", Input, "sqlite">;
  }>
>;

/** The operations to commit, alone or with a result for the caller. */
export type ActionOutcome = Operations | { operations: Operations; result: Json };

/** What `run` gets: the request's `db`, `user` and so on, the validated input, and the row if there is one. */
export type ActionArgs<T, Input extends InputColumns, OnRow> = Ledge & {
  input: InputOf<Input>;
  row: OnRow extends false ? undefined : RowOf<T>;
};

/** How an action is declared. */
export interface ActionOptions<T, Input extends InputColumns, OnRow> {
  /** Its name in `useActions`, `<ActionButton>` and the API. */
  name: string;
  table: T;
  /** The verb that the caller must hold on the table, or on the row. It authorises the action's writes. */
  verb: Verb;
  /** Set it to false for an action on the table as a whole. */
  onRow?: OnRow;
  /** The rows that it applies to. Checked again inside the commit. */
  when?: NoInfer<Where<T>>;
  /** What to say about a row that it does not apply to. */
  refusal?: string;
  /** What it asks for, as Drizzle columns. They are validated and shown like a table's. */
  input?: Input;
  /** The inputs that this caller's form leaves out. It guards nothing, so `run` must still check them. */
  hiddenInput?(args: Pick<Ledge, "db" | "user">): readonly NoInfer<keyof Input & string>[];
  label?: string;
  /** A question to confirm first. */
  confirm?: string;
  /** Shows its button as destructive. */
  danger?: boolean;
  /** What to say once it is done. */
  success?: string;
  /** Set it to false to refuse the undo of its commits. */
  undoable?: boolean;
  /** Says that `run` only reads and returns operations, and calls no other service, so that a preview may run it. */
  previewable?: boolean;
  /** Returns the operations. It may read first, and must leave all writing to what it returns. */
  run(args: NoInfer<ActionArgs<T, Input, OnRow>>): ActionOutcome | Promise<ActionOutcome>;
}

/** What `createAction` returns. Export it from a file in `app/models`. */
export interface Action {
  readonly ledge: "action";
  readonly name: string;
  readonly options: object;
}

/** Declares something that people can do, once, for the panel, your own pages and the API. */
export function createAction<
  T extends DrizzleTable,
  Input extends InputColumns = {},
  OnRow extends boolean = true,
>(options: ActionOptions<T, Input, OnRow>): Action {
  return { ledge: "action", name: options.name, options };
}
