export { defineWorkflow, type StepOptions, type Steps } from "./define-workflow.ts";
export { startWorkflow, workflowRegistry } from "./start.ts";
