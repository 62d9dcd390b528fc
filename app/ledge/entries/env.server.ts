export { defineEnv, requireEnv } from "../core/env/define-env.ts";
