import { lazyPart } from "../../ui/client/part.tsx";
import { definePanel } from "../../ui/forms/define-panel.ts";

export const calendarPanel = definePanel("*", {
  layouts: { calendar: lazyPart(async () => (await import("./calendar.tsx")).Calendar) },
});
