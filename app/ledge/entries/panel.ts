export { useDefinitions } from "../ui/client/definitions.ts";
export { defineLiveTransport } from "../ui/client/live-transport.ts";
export { defineSlot } from "../ui/client/slots.tsx";
export { useLiveLoader } from "../ui/client/use-live-loader.ts";
export { useScreenData } from "../ui/client/use-screen-data.ts";
export {
  definePanel,
  type GridProps,
  type LayoutProps,
  type ListProps,
  type RecordProps,
} from "../ui/forms/define-panel.ts";
export { CardTool } from "../ui/panel/list/card-tool.tsx";
export { defineLink } from "../ui/panel/shell/define-link.ts";
export { Page } from "../ui/panel/shell/page.tsx";
export { tablePath } from "../ui/panel/urls.ts";
