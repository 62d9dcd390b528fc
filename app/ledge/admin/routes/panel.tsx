import "../shell/panel.css";
import "../shell/sidebar.css";
import "../shell/screens.css";
import type { ReactElement } from "react";
import { Outlet, useNavigation } from "react-router";
import { inPanel } from "../panel-route.server.ts";
import { Sidebar } from "../shell/sidebar.tsx";

export const loader = inPanel(() => null);

export default function Panel(): ReactElement {
  const { state } = useNavigation();
  return (
    <div className="ledge-panel">
      <a href="#content" className="ledge-skip">
        Skip to the content
      </a>
      <Sidebar />
      <main id="content" tabIndex={-1} className="ledge-main" data-loading={state !== "idle"}>
        <Outlet />
      </main>
    </div>
  );
}
