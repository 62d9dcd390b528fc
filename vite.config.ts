import { cloudflare } from "@cloudflare/vite-plugin";
import { reactRouter } from "@react-router/dev/vite";
import { defineConfig } from "vite";
import { ledge } from "#ledge/vite";

const port = Number(process.env.PORT ?? 5173);

export default defineConfig({
  plugins: [
    ledge(),
    cloudflare({ viteEnvironment: { name: "ssr" }, remoteBindings: false, inspectorPort: false }),
    reactRouter(),
  ],
  // In the app's own folder, so that copies of the app can share one node_modules.
  cacheDir: ".wrangler/vite",
  server: { port, strictPort: true },
  preview: { port, strictPort: true },
});
