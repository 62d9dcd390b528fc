import { applyMigrations } from "#ledge/testing";

await applyMigrations();
