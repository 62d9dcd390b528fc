import "../shell/panel.css";
import "../shell/sidebar.css";
import "../shell/screens.css";
import "../list/list.css";
import "../history/history.css";
import type { ReactElement } from "react";
import { Outlet } from "react-router";
import { usePendingPath } from "../../client/pending-path.ts";
import { inPanel } from "../panel-route.server.ts";
import { usePalette } from "../shell/use-palette.tsx";
import { Sidebar } from "../shell/sidebar.tsx";
import { pageLinksContext } from "../pages/page-links.server.ts";

export const loader = inPanel(({ context }) => ({ pages: context.get(pageLinksContext) }));

export default function Panel(): ReactElement {
  const isLoading = usePendingPath() !== undefined;
  const { palette, openPalette } = usePalette();
  return (
    <div className="ledge-panel">
      <a href="#content" className="ledge-skip">
        Skip to the content
      </a>
      <Sidebar onSearch={openPalette} />
      {palette}
      <main id="content" tabIndex={-1} className="ledge-main" data-loading={isLoading}>
        <Outlet />
      </main>
    </div>
  );
}
