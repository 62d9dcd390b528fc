export * from "./endpoints.ts";
export { importWorkflow } from "./import/workflow.ts";
