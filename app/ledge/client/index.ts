export { PermissionGate } from "./permission-gate.tsx";
export { type ActionState, useActions } from "./use-actions.ts";
export { useViewer, type Viewer } from "./viewer.ts";
export { uploadFile } from "./upload.ts";
