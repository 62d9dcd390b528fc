import type { Caller } from "../../access/roles.ts";
import type { Registry } from "../../schema/registry.ts";
import type { Connection } from "../../sql/connection.ts";
import type { Models } from "../model.ts";

/** What a read needs: the database, the app's definitions, and who is asking. */
export interface ReadContext {
  connection: Connection;
  registry: Registry;
  /** The app's models, with any virtual table that this request has asked for. */
  models: Models;
  caller: Caller;
  /** The viewer's time zone, which decides what a day in a filter means. */
  zone: string;
}
