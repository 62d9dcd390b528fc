import { hostOf } from "../../core/background/worker-host.ts";
import type { HubClass, HubMaker } from "./hub-class.ts";

/** Makes the Durable Object class that serves a Worker's live updates. With this feature off, the class is empty. */
export function createHub(worker: object): HubClass {
  const { registry } = hostOf(worker);
  // oxlint-disable-next-line typescript/no-extraneous-class -- wrangler.toml may still name it
  return registry.all<HubMaker>("hubMaker")[0]?.make(registry) ?? class {};
}
