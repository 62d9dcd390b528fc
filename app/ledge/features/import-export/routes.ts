import type { PanelPage } from "../../ui/panel/pages/page-id.ts";

export const pages: PanelPage[] = [
  { path: "import/:table", file: "features/import-export/screens/import.tsx" },
];
