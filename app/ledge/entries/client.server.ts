export { viewerLoader } from "../ui/client/viewer.server.ts";
