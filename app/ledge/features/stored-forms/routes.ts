import type { PanelPage } from "../../ui/panel/pages/page-id.ts";

const SCREENS = "features/stored-forms/screens";

export const pages: PanelPage[] = [
  { path: "forms", file: `${SCREENS}/forms.tsx`, role: "editor" },
  { path: "forms/new", file: `${SCREENS}/form-builder.tsx`, role: "editor", id: "ledge/new-form" },
  { path: "forms/:slug/edit", file: `${SCREENS}/form-builder.tsx`, role: "editor" },
];

export const routes = [{ path: "f/:slug", file: `${SCREENS}/form.tsx` }];
