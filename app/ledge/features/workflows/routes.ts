import type { PanelPage } from "../../ui/panel/pages/page-id.ts";

export const pages: PanelPage[] = [{ path: "workflows", file: "features/workflows/screens/workflows.tsx" }];
