export { fileUrl } from "../../core/schema/file-types.ts";
export { defineStorage } from "./define-storage.ts";
export { files } from "./tables.ts";
