export { createWorker } from "../worker/create-worker.ts";
export { createHub } from "../features/live/worker-exports.ts";
export { createRunner } from "../features/workflows/runner.ts";
