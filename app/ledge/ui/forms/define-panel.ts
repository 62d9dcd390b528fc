import { type ComponentType, createContext, type ReactNode, use } from "react";
import type { DrizzleTable, FieldName, RowOf } from "../../core/schema/table-types.ts";
import type { TableMeta } from "../../core/schema/types.ts";
import { isRecord } from "../../core/schema/values.ts";
import type { AutoFormProps } from "./auto-form.tsx";

/** The options of a model that are code for the browser. */
export interface PanelOptions<T = TableMeta> {
  icon?: ReactNode;
  /** What the list shows for a field. `row` holds the list's columns. */
  cells?: { [F in FieldName<T>]?: ComponentType<{ row: RowOf<T> }> };
  form?: Pick<AutoFormProps<T>, "fields" | "exclude" | "layout">;
}

interface Panel<Options = object> {
  readonly ledge: "panel";
  readonly table: string;
  readonly options: Options;
}

/**
 * Gives a table an icon, cells and form options. Export it from a file in `app/models` whose name ends in
 * `panel.tsx`. It takes the table's type and name, so that the table itself stays out of the browser.
 */
export function definePanel<T extends DrizzleTable>(
  table: T["_"]["name"],
  options: NoInfer<PanelOptions<T>>,
): Panel {
  return { ledge: "panel", table, options };
}

export const PanelsContext = createContext<Record<string, object>>({});

const NO_OPTIONS: PanelOptions = {};

function isPanel(value: unknown): value is Panel<PanelOptions> {
  return isRecord(value) && value.ledge === "panel";
}

/** All that the owner's `panel.tsx` files export. */
export function usePanelExports(): unknown[] {
  return Object.values(use(PanelsContext)).flatMap((module): unknown[] => Object.values(module));
}

export function usePanels(): (table: string) => PanelOptions {
  const panels = usePanelExports().filter(isPanel);
  return (table) => panels.find((panel) => panel.table === table)?.options ?? NO_OPTIONS;
}
