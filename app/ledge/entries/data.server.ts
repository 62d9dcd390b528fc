export type { Database } from "../core/data/database.ts";
export type { FeedPage } from "../core/data/history/change-feed.ts";
export type { CommitResult } from "../core/data/write/commit.ts";
export type { Preview } from "../core/schema/preview.ts";
export { defineModelExtension } from "../core/data/define-model.ts";
export { defineVirtualTables } from "../core/data/virtual-tables.ts";
export { defineUploadStore } from "../core/http/upload-store.ts";
export { defineCollection } from "../core/schema/registry.ts";
export { defineEraser } from "../core/data/history/define-eraser.ts";
