import { Bookmark, Columns3, Download, ListFilter, Trash2, Upload, X } from "lucide-react";
import { type ReactElement } from "react";
import { Link, useLocation, useRevalidator } from "react-router";
import { api, problemOf } from "../../client/api.ts";
import { lazyPart } from "../../client/part.tsx";
import { useCardStack } from "../../components/cards/context.ts";
import { useToast } from "../../components/toasts.tsx";
import { useUndo } from "../../components/use-undo.ts";
import { fromTheTop, tablePath, withParams } from "../urls.ts";
import { exportUrl } from "../../../features/import-export/screens/export-url.ts";
import { FilterChips } from "./filter-chips.tsx";
import type { ListData } from "./list.server.ts";

const FilterCard = lazyPart(async () => (await import("./filter-card.tsx")).FilterCard);
const ColumnsCard = lazyPart(async () => (await import("./columns-card.tsx")).ColumnsCard);
const ViewCard = lazyPart(async () => (await import("../../../features/views/view-card.tsx")).ViewCard);

const ExportCard = lazyPart(
  async () => (await import("../../../features/import-export/screens/export-card.tsx")).ExportCard,
);

const CARD_WIDTH = 400;
const TOOL = { type: "button", className: "ledge-tool ledge-needs-script" } as const;

function Views({ list: { table, views } }: { list: ListData }): ReactElement {
  const search = fromTheTop(useLocation().search);
  const toast = useToast();
  const { report } = useUndo();
  const { revalidate } = useRevalidator();
  const current = views.find((view) => withParams(view.search) === search);
  async function remove({ key, name }: ListData["views"][number]): Promise<void> {
    try {
      report(
        `Deleted the view ${name}.`,
        (await api.commit([{ type: "delete", table: "ledge_views", key }])).commit,
      );
      await revalidate();
    } catch (error) {
      toast(problemOf(error).detail, { tone: "danger" });
    }
  }
  return (
    <nav className="ledge-segments" aria-label="Views">
      <Link to={tablePath(table.name)} aria-current={search === ""}>
        All
      </Link>
      {views.map((view) => (
        <Link key={view.key} to={tablePath(table.name) + view.search} aria-current={view === current}>
          {view.name}
        </Link>
      ))}
      {current?.isOwn && (
        <button
          type="button"
          className="ledge-needs-script"
          aria-label={`Delete the view ${current.name}`}
          onClick={() => void remove(current)}
        >
          <X />
        </button>
      )}
    </nav>
  );
}

/** Saved views, filters as chips, and the list's other tools. */
export function Toolbar({ list }: { list: ListData }): ReactElement | null {
  const { push } = useCardStack();
  const { table } = list;
  if (!table.can.read) return null;
  return (
    <div className="ledge-toolbar">
      {list.views.length > 0 && <Views list={list} />}
      <FilterChips list={list} />
      <button
        {...TOOL}
        onClick={() =>
          push({
            id: "filter",
            title: "Add a filter",
            width: CARD_WIDTH,
            Component: FilterCard,
            props: { table },
          })
        }
      >
        <ListFilter /> Filter
      </button>
      <span className="ledge-push-right" />
      <button
        {...TOOL}
        onClick={() =>
          push({
            id: "view",
            title: "Save this view",
            width: CARD_WIDTH,
            Component: ViewCard,
            props: { list },
          })
        }
      >
        <Bookmark /> <span>Save view</span>
      </button>
      <button
        {...TOOL}
        onClick={() =>
          push({
            id: "columns",
            title: "Columns",
            width: CARD_WIDTH,
            Component: ColumnsCard,
            props: { list },
          })
        }
      >
        <Columns3 /> <span>Columns</span>
      </button>
      {(table.can.create || table.can.update) && (
        <Link
          to={`/admin/_/import/${encodeURIComponent(table.name)}`}
          className="ledge-tool ledge-needs-script"
        >
          <Upload /> <span>Import</span>
        </Link>
      )}
      {/* Without JavaScript it gives CSV. */}
      <a
        href={exportUrl(list, "csv")}
        className="ledge-tool"
        onClick={(event) => {
          event.preventDefault();
          push({ id: "export", title: "Export", width: CARD_WIDTH, Component: ExportCard, props: { list } });
        }}
      >
        <Download /> <span>Export</span>
      </a>
      {table.can.delete && (
        <Link to={`/admin/_/trash/${encodeURIComponent(table.name)}`} className="ledge-tool">
          <Trash2 /> <span>Trash</span>
        </Link>
      )}
    </div>
  );
}
