export { hostOf, SYSTEM } from "../core/background/worker-host.ts";
export { createWorker } from "../worker/create-worker.ts";

export * from "../features/live/worker-exports.ts";
export * from "../features/workflows/worker-exports.ts";
