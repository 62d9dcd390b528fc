export { ledge } from "../worker/vite/plugin.ts";
