export { PermissionGate } from "./permission-gate.tsx";
export { type ActionState, useActions } from "./use-actions.ts";
export { useViewer, type Viewer } from "./viewer.ts";
export { uploadFile } from "./upload.ts";
export { ScrollManager } from "./scroll-manager.ts";
export { useEndlessList } from "./use-endless-list.ts";
