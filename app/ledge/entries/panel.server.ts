export { defineScreenLoader } from "../ui/client/screen-loaders.server.ts";
