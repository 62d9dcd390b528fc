import type { Row } from "./types.ts";

/** Not a table: subscribing to it brings a reload notice when the user's preferences change. */
export const PREFERENCES = "_preferences";

/** A change to a row, as one subscriber sees it. A row that enters their view is an INSERT, and one that leaves a DELETE. */
export interface LiveEvent<R = Row> {
  event: "INSERT" | "UPDATE" | "DELETE";
  resource: string;
  key: string;
  /** Null for a DELETE. */
  body: R | null;
  seq: number;
}

/** Too much has changed to list. Read the table again; events go on after `seq`. */
export interface Reload {
  reload: string;
  seq: number;
}
