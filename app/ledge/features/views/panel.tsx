import { Bookmark } from "lucide-react";
import { lazyPart } from "../../ui/client/part.tsx";
import { definePanel } from "../../ui/forms/define-panel.ts";
import { CardTool } from "../../ui/panel/list/card-tool.tsx";
import { ViewTabs } from "./view-tabs.tsx";

const ViewCard = lazyPart(async () => (await import("./view-card.tsx")).ViewCard);

export const viewTools = definePanel("*", {
  listTabs: [ViewTabs],
  listTools: [
    (list) => (
      <CardTool title="Save this view" Component={ViewCard} props={{ list }}>
        <Bookmark /> <span>Save view</span>
      </CardTool>
    ),
  ],
});
