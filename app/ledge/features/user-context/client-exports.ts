export { type ResourceContext, ResourceProvider } from "./resource-context.tsx";
export { FeatureGate, useResourceContext } from "./use-resource-context.ts";
