import type { ComponentType } from "react";
import type { Row } from "../../../core/schema/types.ts";

/** What `defineRunOutput` returns. Export it from a `panel.tsx`. */
export interface RunOutput {
  readonly ledge: "runOutput";
  readonly workflow: string;
  readonly Component: ComponentType<{ run: Row }>;
}

/** Shows the runs of one workflow with a component of your own, in place of their input and output as JSON. */
export function defineRunOutput(workflow: string, Component: RunOutput["Component"]): RunOutput {
  return { ledge: "runOutput", workflow, Component };
}
