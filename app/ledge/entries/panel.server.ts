export { defineScreenLoader } from "../ui/client/screen-loaders.server.ts";
export { defineListLayout } from "../ui/panel/list/define-layout.server.ts";
