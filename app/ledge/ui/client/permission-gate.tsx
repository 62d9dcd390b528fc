import type { ReactNode } from "react";
import type { RowInfo } from "../../core/schema/types.ts";
import { type ActionRow, permissionFor } from "./use-actions.ts";
import { useViewer, type Viewer } from "./viewer.ts";

type Question =
  | { action: string; row?: ActionRow }
  | { verb: string; row: Pick<RowInfo, "_can"> | null | undefined }
  | { verb: string; table: string };

function isPermitted(viewer: Viewer, question: Question): boolean {
  if ("action" in question) return permissionFor(viewer, question.action, question.row).permitted;
  if ("row" in question) return question.row?._can?.[question.verb] === true;
  return viewer.tables.some(({ name, verbs }) => name === question.table && verbs.includes(question.verb));
}

/** Shows its children if the viewer may run an action, or holds a verb on a row or on a table. */
export function PermissionGate(props: Question & { children: ReactNode; fallback?: ReactNode }): ReactNode {
  return isPermitted(useViewer(), props) ? props.children : props.fallback;
}
