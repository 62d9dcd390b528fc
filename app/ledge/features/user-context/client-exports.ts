export {
  FeatureGate,
  type ResourceContext,
  ResourceProvider,
  useResourceContext,
} from "./resource-context.tsx";
