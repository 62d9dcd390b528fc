import type { ReactNode } from "react";
import { useViewer } from "../../client/viewer.ts";
import { asText } from "../../schema/kinds/kind.ts";
import type { Row, Value } from "../../schema/types.ts";

function labelOf(known: { name: string; label: string }[], name: Value | undefined): string {
  return known.find((one) => one.name === name)?.label ?? asText(name);
}

function TableLabel({ row }: { row: Row }): ReactNode {
  return labelOf(useViewer().tables, row.tableName);
}

function ActionLabel({ row }: { row: Row }): ReactNode {
  return labelOf(useViewer().actions, row.action);
}

/** The log holds names. Its list shows today's labels, where the viewer has them. */
export const ACTIVITY_CELLS = { tableName: TableLabel, action: ActionLabel };
