import type { DurableObjectState } from "@cloudflare/workers-types";
import { kitEnv } from "../../core/http/kit-env.ts";
import { Hub } from "./hub.ts";
import { appOf, type LedgeWorker } from "../../worker/create-worker.ts";

/** Makes the Durable Object class that serves a Worker's live updates. */
export function createHub(worker: LedgeWorker): new (state: DurableObjectState, env: object) => object {
  const { registry } = appOf(worker);
  return class extends Hub {
    constructor(state: DurableObjectState, env: object) {
      super(state, kitEnv.read(env).DB, registry);
    }
  };
}
