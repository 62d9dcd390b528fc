import { createWorker } from "#ledge/worker/server";

export default createWorker({
  name: "Ledge",
  models: import.meta.glob<object>(["../app/models/**/*.{ts,tsx}", "!**/*.test.*"], { eager: true }),
  pages: () => import("virtual:react-router/server-build"),
});
