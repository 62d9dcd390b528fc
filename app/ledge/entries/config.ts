export { defineConfig } from "../worker/config/define-config.ts";
