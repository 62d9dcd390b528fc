export type { Database } from "./database.ts";
export type { CommitResult } from "./write/commit.ts";
