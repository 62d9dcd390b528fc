export { defineRunOutput } from "./screens/run-output.ts";
export { runPath } from "./screens/run-path.ts";
