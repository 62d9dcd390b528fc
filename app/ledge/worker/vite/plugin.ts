import type { Plugin } from "vite";
import { applyConfig } from "./apply-config.ts";
import { packageSettings } from "./package-settings.ts";
import { shellChunk } from "./shell-chunk.ts";

const bundling: Plugin = {
  name: "ledge:bundling",
  config: () => ({
    environments: {
      ssr: { build: { minify: true } },
      client: { build: { rolldownOptions: { output: { codeSplitting: { groups: [shellChunk] } } } } },
    },
  }),
};

/** Ledge's Vite plugin. It applies `app/ledge.config.ts`, and tells Vite how to bundle the kit. */
export function ledge(): Plugin[] {
  return [applyConfig(), bundling, ...packageSettings()];
}
