import { rightsOf } from "../access/rights.ts";
import type { Caller } from "../access/roles.ts";
import { ConfigError, LedgeError } from "../schema/errors.ts";
import type { FieldErrors } from "../schema/types.ts";
import type { Model, Models } from "./model.ts";
import type { DataContext } from "./context.ts";

/** A 403, or a 401 where signing in might help. */
export function forbidden(caller: Caller, detail: string, errors?: FieldErrors): LedgeError {
  return caller.user ? new LedgeError(403, detail, { errors }) : new LedgeError(401, "Sign in to do this.");
}

/** The model of a table on which the caller holds `verb`, or any verb. To others it does not exist. */
export function requireModel({ models, caller }: DataContext, table: string, verb?: string): Model {
  const model = models.get(table);
  const rights = model && rightsOf(model, caller);
  if (model && (verb ? rights?.may(verb) : rights?.mayAnything())) return model;
  if (model && !caller.user) throw forbidden(caller, "");
  throw new LedgeError(404, `There is no table "${table}", or you may not see it.`);
}

/** For start-up checks. `at` is the path to the option that names the table. */
export function requireModelNamed(models: Models, name: string, at: string): Model {
  const model = models.get(name);
  if (!model) throw new ConfigError(`${at}: there is no model "${name}".`);
  return model;
}
