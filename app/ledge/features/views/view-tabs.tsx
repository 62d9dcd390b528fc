import { X } from "lucide-react";
import type { ReactElement } from "react";
import { Link, useLocation, useRevalidator } from "react-router";
import { api, problemOf } from "../../ui/client/api.ts";
import { useScreenData } from "../../ui/client/use-screen-data.ts";
import { useToast } from "../../ui/components/toasts.tsx";
import { useUndo } from "../../ui/components/use-undo.ts";
import type { ListProps } from "../../ui/forms/define-panel.ts";
import { fromTheTop, tablePath, withParams } from "../../ui/panel/urls.ts";
import type { SavedView, savedViews } from "./load-views.ts";

/** A table's saved views, as tabs. */
export function ViewTabs({ table }: ListProps): ReactElement | null {
  const views = useScreenData<typeof savedViews>("ledge.views");
  const search = fromTheTop(useLocation().search);
  const toast = useToast();
  const { report } = useUndo();
  const { revalidate } = useRevalidator();
  const current = views.find((view) => withParams(view.search) === search);
  async function remove({ key, name }: SavedView): Promise<void> {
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
  if (views.length === 0) return null;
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
