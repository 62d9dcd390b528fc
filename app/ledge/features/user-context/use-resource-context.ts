import type { ReactNode } from "react";
import { type ResourceContext, useOptionalContext } from "./resource-context.tsx";

/** The user's context, which stays current by itself. */
export function useResourceContext(): ResourceContext {
  const value = useOptionalContext();
  if (!value)
    throw new Error(
      'Use useResourceContext inside <Document> or <ResourceProvider>, with "user-context" switched on.',
    );
  return value;
}

interface FeatureGateProps {
  flag: string;
  children: ReactNode;
  fallback?: ReactNode;
}

/** Shows its children while a flag is on for the viewer. */
export function FeatureGate({ flag, children, fallback }: FeatureGateProps): ReactNode {
  return useOptionalContext()?.hasFlag(flag) ? children : fallback;
}
