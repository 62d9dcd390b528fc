import type { DurableObjectState } from "@cloudflare/workers-types";
import type { Registry } from "../../core/schema/registry.ts";

export type HubClass = new (state: DurableObjectState, env: object) => object;

/** How `createHub` finds the hub's code without importing it, so that the bundle is free of it when this feature is off. */
export interface HubMaker {
  readonly ledge: "hubMaker";
  readonly make: (registry: Registry) => HubClass;
}
