export { ledgeRoutes } from "../worker/routes.ts";
export type { PanelPage } from "../ui/panel/pages/page-id.ts";
