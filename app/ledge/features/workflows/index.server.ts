export { defineWorkflow, type StepOptions, type Steps } from "./define-workflow.ts";
export { startWorkflow, workflowRegistry } from "./start.ts";

// For features that start runs themselves.
export { allWorkflows, mayStart, type RegisteredWorkflow } from "./registry.ts";
export { commitStart, RUN_ANSWER } from "./run-response.ts";
export { planRun, requireWorkflow } from "./start.ts";
export { runs } from "./tables.ts";
export { withoutRetry } from "./without-retry.ts";
