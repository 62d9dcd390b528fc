import { tablePath } from "../../../ui/panel/urls.ts";

/** The address of a run in the panel. */
export function runPath(id: string): string {
  return `${tablePath("ledge_runs")}/${id}`;
}
