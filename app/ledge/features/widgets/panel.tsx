import "./widgets.css";
import { lazyPart } from "../../ui/client/part.tsx";
import { defineSlot } from "../../ui/client/slots.tsx";

export const overviewSection = defineSlot(
  "overview",
  lazyPart(async () => (await import("./widget.tsx")).Widgets),
);
