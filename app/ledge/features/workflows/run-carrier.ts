import type { carryRun } from "./carry-run.ts";

/** How `createRunner` finds the code that carries runs without importing it, so that the bundle is free of it when this feature is off. */
export interface RunCarrier {
  readonly ledge: "runCarrier";
  readonly carry: typeof carryRun;
}
