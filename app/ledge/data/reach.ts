import type { Caller } from "../access/roles.ts";
import { RuleCompiler } from "../access/rule-compiler.ts";
import type { Connection } from "./connection.ts";
import type { Compiler, Model, Models, Source } from "./model.ts";
import type { ReadSet } from "./read/read-set.ts";
import type { Once } from "./write/once.ts";

/** All that one caller's reads and writes have to work with. */
export interface Reach {
  connection: Connection;
  models: Models;
  caller: Caller;
  /** The viewer's time zone, which decides what a day in a filter means. */
  zone: string;
  once?: Once;
  /** Set while an action or a workflow's step runs. */
  reads?: ReadSet;
}

/** Starts a statement on a model, under the caller's rules. */
export function begin(reach: Reach, model: Model): { rules: Compiler; row: Source } {
  const rules = new RuleCompiler(reach.models, reach.caller);
  return { rules, row: rules.open(model.table.name) };
}

/** The same caller, under no rules. */
export function unrestricted(reach: Reach): Reach {
  return { ...reach, caller: { ...reach.caller, system: true } };
}
