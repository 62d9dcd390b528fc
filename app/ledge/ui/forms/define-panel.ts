import type { ComponentType, ReactNode } from "react";
import type { LayoutParams } from "../../core/schema/list-views.ts";
import { matchesTable } from "../../core/schema/names.ts";
import type { Page, Query } from "../../core/schema/query.ts";
import { defineCollection } from "../../core/schema/registry.ts";
import type { DrizzleTable, FieldName, RowOf } from "../../core/schema/table-types.ts";
import type { Change, FieldInfo, Row, TableInfo, TableMeta } from "../../core/schema/types.ts";
import { type Panel, useCollection } from "../client/definitions.ts";
import type { AutoFormProps } from "./auto-form.tsx";

/** What a button or a section of a record gets. `row` stays current. */
export interface RecordProps<T = TableMeta> {
  table: TableInfo;
  row: RowOf<T>;
}

/** What a tool of a list gets. */
export interface ListProps {
  table: TableInfo;
  /** The list's filter, search, columns and order as they stand. */
  query: Query & { fields: string[]; sort: string[]; limit: number };
  /** The rows that came with the page. */
  page: Page<Row>;
  /** The parameters of its layout, such as `by`. */
  params: LayoutParams;
  /** Its columns that are paths through references. */
  paths: FieldInfo[];
  /** The other tables whose changes can change it. */
  watched: string[];
}

/** What the component of a layout gets. */
export interface LayoutProps<Data> {
  list: ListProps;
  /** What its `defineListLayout` has loaded. */
  data: Data;
}

// As a method, it accepts a component for any one type of data.
type LayoutComponent = { render(props: LayoutProps<unknown>): ReactNode }["render"];

/** What the footer of a list's grid gets. */
export interface FooterProps {
  list: ListProps;
  columns: FieldInfo[];
  /** How many cells stand before the first column's, and after the last one's. */
  margins: [number, number];
  /** The keys of the rows that are ticked, or "all". */
  selected: string[] | "all";
}

/** What a tool of a list's grid gets. */
export interface GridProps {
  table: TableInfo;
  columns: FieldInfo[];
  /** The rows that are loaded, and whether more follow them. */
  rows: Row[];
  hasMore: boolean;
  /** Holds the grid. Each `<tr>` has its row's `_key` as `data-key`. */
  element: HTMLElement;
}

/** What a button of a row in the trash gets. */
export interface TrashProps {
  /** The delete. Its `before` is the row. */
  change: Change;
}

/** The options of a model that are code for the browser. */
export interface PanelOptions<T = TableMeta> {
  icon?: ReactNode;
  /** What the list shows for a field. `row` holds the list's columns. */
  cells?: { [F in FieldName<T>]?: ComponentType<{ row: RowOf<T> }> };
  form?: Pick<AutoFormProps<T>, "fields" | "exclude" | "layout">;
  /** The same for the form of each of the table's actions, by the action's name. */
  actionForms?: Record<string, Pick<AutoFormProps<TableMeta>, "fields" | "layout">>;
  /** Shown at the top of a record, beside the buttons of its actions. */
  buttons?: ComponentType<RecordProps<T>>[];
  /** Shown below a record's form. */
  sections?: ComponentType<RecordProps<T>>[];
  /** Shown in place of a record's form. */
  details?: ComponentType<RecordProps<T>>;
  /** Shown at the end of the list's toolbar. */
  listTools?: ComponentType<ListProps>[];
  /** Shown at the start of the list's toolbar, before the filters. */
  listTabs?: ComponentType<ListProps>[];
  /** Shown below the grid, from the moment that someone points at the page or presses a key. */
  gridTools?: ComponentType<GridProps>[];
  /** The grid's `<tfoot>`. */
  gridFooter?: ComponentType<FooterProps>;
  /** The components of `defineListLayout`s, by their names. Each should be a `lazyPart`. */
  layouts?: Record<string, LayoutComponent>;
  /** Shown beside Restore, on each row of the trash. */
  trashButtons?: ComponentType<TrashProps>[];
  /** Set it to false to show no buttons for the actions on the table as a whole. */
  tableActions?: boolean;
  /** Set it where the table's label is a title that cannot be counted, so that the list counts by `singular`. */
  labelIsTitle?: boolean;
  /** For a virtual table: the real one whose changes make the list load again. */
  liveTable?: string;
}

/**
 * Gives a table an icon, cells, form options and parts of your own. Export it from a file in `app/models` whose name
 * ends in `panel.tsx`. It takes the table's type and name, so that the table itself stays out of the browser.
 */
export function definePanel<T extends DrizzleTable>(
  table: T["_"]["name"],
  options: NoInfer<PanelOptions<T>>,
): Panel;
/** Without a type, it takes any table's name, or a pattern: "*" is every table, and "shop_*" those that start so. */
export function definePanel(table: string, options: PanelOptions): Panel;
export function definePanel(table: string, options: object): Panel {
  return { ledge: "panel", table, options };
}

/** Lists of parts add up. For any other option the first definition wins, and the owner's come first. */
function merge(first: PanelOptions, later: PanelOptions): PanelOptions {
  const lists = (["buttons", "sections", "listTools", "listTabs", "gridTools", "trashButtons"] as const).map(
    (name) => [name, [...(first[name] ?? []), ...(later[name] ?? [])]],
  );
  const actionForms = { ...later.actionForms, ...first.actionForms };
  return {
    ...later,
    ...first,
    actionForms,
    layouts: { ...later.layouts, ...first.layouts },
    ...Object.fromEntries(lists),
  };
}

const panelsByTable = defineCollection((registry) => {
  const known = new Map<string, PanelOptions>();
  return (table: string): PanelOptions => {
    const own = (): Panel<PanelOptions>[] =>
      registry.all<Panel<PanelOptions>>("panel").filter((panel) => matchesTable(panel.table, table));
    const options =
      known.get(table) ??
      own()
        .map((panel) => panel.options)
        .reduce(merge, {});
    known.set(table, options);
    return options;
  };
});

export function usePanels(): (table: string) => PanelOptions {
  return useCollection(panelsByTable);
}
