export { DropZone } from "./inputs/drop-zone.tsx";
export { UploadProgress } from "./inputs/plain-file.tsx";
