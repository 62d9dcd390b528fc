export { defineEnv } from "./define-env.ts";
