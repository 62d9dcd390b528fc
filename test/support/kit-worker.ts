import { createHub, createRunner, createWorker } from "#ledge/worker/server";
import * as served from "./served-models.ts";
import { shop } from "./shop-models.ts";

// Most of the kit's tests make their own Workers. This one is for those that need a Durable Object to know their tables.
const worker = createWorker({
  name: "Test",
  models: { served, shop },
  pages: () => Promise.reject(new Error("No pages")),
});

export default worker;
export const LiveHub = createHub(worker);
export const WorkflowRunner = createRunner(worker);
