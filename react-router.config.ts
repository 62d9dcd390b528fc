import type { Config } from "@react-router/dev/config";

export default {
  ssr: true,
  routeDiscovery: { mode: "initial" },
  // Without it, the first page of a cold dev server answers 504 while Vite finds dependencies.
  future: { unstable_optimizeDeps: true },
} satisfies Config;
