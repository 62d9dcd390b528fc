export type { Database } from "../core/data/database.ts";
export type { CommitResult } from "../core/data/write/commit.ts";
