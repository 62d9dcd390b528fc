// The parts of the test pool's modules that the helpers use.
declare module "cloudflare:test" {
  type ExecutionContext = import("@cloudflare/workers-types").ExecutionContext;
  type D1Database = import("@cloudflare/workers-types").D1Database;

  export function createExecutionContext(): ExecutionContext;
  export function waitOnExecutionContext(context: ExecutionContext): Promise<void>;
  export function applyD1Migrations(db: D1Database, migrations: object[]): Promise<void>;
}

declare module "cloudflare:workers" {
  /** The bindings of wrangler.toml, and those that vitest.config.ts adds. */
  export const env: {
    DB: import("@cloudflare/workers-types").D1Database;
    MIGRATIONS: object[];
    BETTER_AUTH_SECRET: string;
  };
}
