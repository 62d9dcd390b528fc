import type { ReactNode } from "react";
import { useViewer } from "../../../ui/client/viewer.ts";
import type { PanelOptions } from "../../../ui/forms/define-panel.ts";
import { formatDuration } from "../durations.ts";
import { asText } from "../../../core/schema/kinds/kind.ts";
import { humanize } from "../../../core/schema/names.ts";
import type { Row, Value } from "../../../core/schema/types.ts";

function labelOf(known: { name: string; label: string }[], name: Value | undefined): string {
  return known.find((one) => one.name === name)?.label ?? asText(name);
}

function TableLabel({ row }: { row: Row }): ReactNode {
  return labelOf(useViewer().tables, row.tableName);
}

function ActionLabel({ row }: { row: Row }): ReactNode {
  return labelOf(useViewer().actions, row.action);
}

const TONES: Partial<Record<string, string>> = { completed: "success", failed: "danger" };

export function Status({
  row: { status, progress },
}: {
  row: { _key: string; status?: Value; progress?: Value };
}): ReactNode {
  return (
    <span className="ledge-chip" data-tone={TONES[asText(status)]}>
      {humanize(asText(status))}
      {status === "running" && typeof progress === "number" && `, ${Math.floor(progress * 100)}%`}
    </span>
  );
}

function Duration({ row: { duration } }: { row: Row }): ReactNode {
  return typeof duration === "number" && formatDuration(duration);
}

/** How the lists of the kit's own tables show some fields. */
export const KIT_CELLS: Partial<Record<string, PanelOptions["cells"]>> = {
  // The log holds names. Its list shows today's labels, where the viewer has them.
  ledge_commits: { tableName: TableLabel, action: ActionLabel },
  ledge_runs: { status: Status, duration: Duration },
};
