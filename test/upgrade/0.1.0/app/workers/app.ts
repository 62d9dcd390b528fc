import { createHub, createRunner, createWorker } from "#ledge/worker/server";
import { shopEnv } from "../app/models/shop/env.ts";
import { shopProvider } from "../app/models/shop/mail.tsx";

const worker = createWorker({
  name: "Corner Shop",
  models: import.meta.glob<object>(["../app/models/**/*.{ts,tsx}", "!**/*.{test,view}.*"], { eager: true }),
  pages: () => import("virtual:react-router/server-build"),
  env: shopEnv,
  mailProvider: () => shopProvider,
  contentSources: { "script-src": ["https://pay.example.com"] },
});

export default {
  ...worker,
  fetch: (request, env, context) =>
    new URL(request.url).pathname === "/health"
      ? Promise.resolve(new Response("The shop is up"))
      : worker.fetch(request, env, context),
} satisfies typeof worker;
export const LiveHub = createHub(worker);
export const WorkflowRunner = createRunner(worker);
