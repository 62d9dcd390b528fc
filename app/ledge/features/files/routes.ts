import type { PanelPage } from "../../ui/panel/pages/page-id.ts";

export const pages: PanelPage[] = [{ path: "files/*", file: "features/files/screens/files.tsx" }];
