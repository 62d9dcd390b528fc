export { defineEnv } from "../core/env/define-env.ts";
