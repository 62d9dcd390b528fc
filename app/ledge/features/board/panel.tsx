import { lazyPart } from "../../ui/client/part.tsx";
import { definePanel } from "../../ui/forms/define-panel.ts";

export const boardPanel = definePanel("*", {
  layouts: { board: lazyPart(async () => (await import("./board.tsx")).Board) },
});
