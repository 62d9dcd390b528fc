import { cloudflareTest, readD1Migrations } from "@cloudflare/vitest-pool-workers";
import { defineConfig } from "vitest/config";

const bindings = {
  MIGRATIONS: await readD1Migrations("migrations"),
  APP_ENV: "local",
  BETTER_AUTH_SECRET: "a-secret-for-tests-only-0123456789abcdef",
};

// The kit imports style sheets and reads `import.meta.env`, so Vite has to load it.
const server = { deps: { inline: [/node_modules\/ledge\/app\//] } };

export default defineConfig({
  cacheDir: ".wrangler/vitest",
  test: {
    projects: [
      { test: { name: "unit", include: ["test/unit/**/*.test.{ts,tsx}"], testTimeout: 60_000, server } },
      // The production build on workerd, with the migrations applied to an empty local D1.
      {
        plugins: [
          cloudflareTest({
            main: "build/server/index.js",
            remoteBindings: false,
            wrangler: { configPath: "wrangler.toml" },
            miniflare: { bindings },
          }),
        ],
        test: {
          name: "app",
          include: ["test/app/**/*.test.{ts,tsx}"],
          setupFiles: ["test/support/migrate.ts"],
          testTimeout: 60_000,
          server,
        },
      },
    ],
  },
});
