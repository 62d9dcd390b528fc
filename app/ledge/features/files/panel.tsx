import { Folder } from "lucide-react";
import { definePanel } from "../../ui/forms/define-panel.ts";
import { defineLink } from "../../ui/panel/shell/define-link.ts";

export const link = defineLink({ to: "/admin/_/files", label: "Files", icon: <Folder /> });

/** The actions on files take the file manager's selection, so the plain list has no buttons for them. */
export const filesPanel = definePanel("ledge_files", { tableActions: false });
