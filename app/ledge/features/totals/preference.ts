import { PANEL_PREFERENCE } from "../../core/schema/names.ts";

/** The preference that holds the figures that someone has chosen for a table. */
export function totalsKey(table: string): string {
  return `${PANEL_PREFERENCE}totals:${table}`;
}
