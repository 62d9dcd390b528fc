export { lazyPart, Part } from "./part.tsx";
export { PermissionGate } from "./permission-gate.tsx";
export { type ActionState, useActions } from "./use-actions.ts";
export { useViewer, type Viewer } from "./viewer.ts";
export { uploadFile } from "./upload.ts";
export { ScrollManager } from "./scroll-manager.ts";
export { useEndlessList } from "./use-endless-list.ts";
export { useLive } from "./use-live.ts";
export {
  FeatureGate,
  type ResourceContext,
  ResourceProvider,
  useResourceContext,
} from "./resource-context.tsx";
export type { TableQuery } from "../schema/table-query.ts";
export type { InterfaceSource, TableInterface } from "./tables/interface.ts";
export { apiInterface } from "./tables/api-interface.ts";
export { indexedDbInterface } from "./tables/indexed-db-interface.ts";
export { memoryInterface } from "./tables/memory-interface.ts";
export {
  InterfaceProvider,
  TableConsumer,
  TableProvider,
  type TableState,
  useInterface,
  useTable,
} from "./tables/table-provider.tsx";
export { SingleProvider, type SingleState, useSingle } from "./tables/single-provider.tsx";
