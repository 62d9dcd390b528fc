import { lazyPart } from "../../ui/client/part.tsx";
import { definePanel } from "../../ui/forms/define-panel.ts";

export const chartPanel = definePanel("*", {
  layouts: { chart: lazyPart(async () => (await import("./chart-layout.tsx")).ChartLayout) },
});
