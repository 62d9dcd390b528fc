import type { StepLog } from "./log.ts";
import type { PreparedWrite } from "./prepare.ts";
import type { Inputs } from "./steps.ts";

/** A step once it is in the plan. */
export interface PlannedStep {
  write: PreparedWrite;
  inputs: Inputs;
  log: StepLog;
}
