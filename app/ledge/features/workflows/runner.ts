import type { CloudflareWorkersModule, ExecutionContext } from "@cloudflare/workers-types";
import { WorkflowEntrypoint } from "cloudflare:workers";
import { carryRun } from "./carry-run.ts";
import type { Launch } from "./launch.ts";
import { invoke, backgroundContext } from "../../worker/app.ts";
import { appOf, type LedgeWorker } from "../../worker/create-worker.ts";

/** Makes the one Workflow class that carries every run of a Worker's workflows. */
export function createRunner(worker: LedgeWorker): new (context: ExecutionContext, env: object) => object {
  const app = appOf(worker);
  return class extends WorkflowEntrypoint<object, Launch> {
    override async run(
      event: CloudflareWorkersModule.WorkflowEvent<Launch>,
      step: CloudflareWorkersModule.WorkflowStep,
    ): Promise<void> {
      const afterwards: Promise<unknown>[] = [];
      // An instance may hibernate as soon as a step ends, so what a commit sets off is waited for within it.
      const invocation = invoke(app, this.env, { waitUntil: (work) => void afterwards.push(work) });
      await carryRun(backgroundContext(invocation), event.payload, {
        sleep: (name, milliseconds) => step.sleep(name, milliseconds),
        do: (name, config, work) =>
          step.do(name, config, () => work().finally(() => Promise.all(afterwards.splice(0)))),
      });
    }
  };
}
