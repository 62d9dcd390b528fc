import "./screens/runs.css";
import { Workflow } from "lucide-react";
import { lazyPart } from "../../ui/client/part.tsx";
import { definePanel } from "../../ui/forms/define-panel.ts";
import { defineLink } from "../../ui/panel/shell/define-link.ts";
import { Duration, Status } from "./screens/cells.tsx";

export const link = defineLink({ to: "/admin/_/workflows", label: "Workflows", icon: <Workflow /> });

export const runsPanel = definePanel("ledge_runs", {
  cells: { status: Status, duration: Duration },
  details: lazyPart(async () => (await import("./screens/run-details.tsx")).RunDetails),
});
