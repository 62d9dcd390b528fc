export { viewerLoader } from "./viewer.server.ts";
