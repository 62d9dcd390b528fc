import type { Caller } from "../access/roles.ts";
import { RuleCompiler } from "../access/rule-compiler.ts";
import type { Connection } from "../sql/connection.ts";
import type { Compiler, Model, Models, AliasedModel } from "./model.ts";
import type { ReadSet } from "./read/read-set.ts";
import type { IdempotencyKey } from "./write/idempotency.ts";

/** All that one caller's reads and writes have to work with. */
export interface DataContext {
  connection: Connection;
  models: Models;
  caller: Caller;
  /** The viewer's time zone, which decides what a day in a filter means. */
  zone: string;
  idempotency?: IdempotencyKey;
  /** Set while an action or a workflow's step runs. */
  reads?: ReadSet;
}

/** Starts a statement on a model, under the caller's rules. */
export function begin(context: DataContext, model: Model): { rules: Compiler; row: AliasedModel } {
  const rules = new RuleCompiler(context.models, context.caller);
  return { rules, row: rules.open(model.table.name) };
}

/** The same caller, under no rules. */
export function unrestricted(context: DataContext): DataContext {
  return { ...context, caller: { ...context.caller, system: true } };
}
