import type { User } from "../../access/roles.ts";
import type { FieldName, ValuesOf } from "../../schema/table-types.ts";
import type { Database } from "../database.ts";
import type { Changes, Operations } from "../operations.ts";
import type { StandardSchema } from "./standard-schema.ts";

/** A whole row, whatever the user may read of it. */
export type HookRow<T> = ValuesOf<T> & { _key: string };

/** What every hook gets. Pass it to `startWorkflow` as it is. */
export interface HookArgs {
  /** Reads, under no rules, the data as they were before this commit. If those change meanwhile, the hooks run again. */
  db: Database;
  user: User | null;
  /** The app's address, for links in mail. */
  origin: string;
}

type Hook<Args, Result> = (args: HookArgs & Args) => Result | void | Promise<Result | void>;

/** The code that runs inside each commit that writes a table. It may run more than once, so it must only return things. */
export interface Hooks<T = string> {
  /** Returns more values for a create or an update. `values` are those that were given, and `before` is null on create. */
  prepare?: Hook<{ values: Partial<ValuesOf<T>>; before: HookRow<T> | null }, Changes<T> | undefined>;
  /** Returns a message for each field that is wrong. It can also be a Standard Schema validator of the row. */
  validate?:
    | Hook<
        { row: HookRow<T>; before: HookRow<T> | null },
        { [F in FieldName<T>]?: string | false | null } | false | null | undefined
      >
    | StandardSchema;
  /** Each returns operations or effects for the same commit. They need no grant. */
  on?: {
    create?: Hook<{ row: HookRow<T> }, Operations>;
    update?: Hook<{ row: HookRow<T>; before: HookRow<T> }, Operations>;
    delete?: Hook<{ before: HookRow<T> }, Operations>;
  };
}
