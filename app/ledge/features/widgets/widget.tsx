import type { ReactElement } from "react";
import { Link } from "react-router";
import { COUNT_CAP } from "../../core/schema/query.ts";
import type { LoadedWidget, loadedWidgets } from "./load-widgets.ts";
import { tablePath } from "../../ui/panel/urls.ts";
import { useScreenData } from "../../ui/client/use-screen-data.ts";

function Widget({
  widget: { title, table, search, count, rows, bars },
}: {
  widget: LoadedWidget;
}): ReactElement {
  const most = Math.max(1, ...(bars ?? []).map((bar) => bar.count));
  return (
    <div>
      <h3>
        <Link to={`${tablePath(table)}?${search}`}>{title}</Link>
      </h3>
      {count !== undefined && <p className="ledge-figure">{count > COUNT_CAP ? "1,000+" : count}</p>}
      {(rows ?? bars)?.length === 0 && <p className="ledge-muted">None.</p>}
      <ul>
        {rows?.map(({ key, label }) => (
          <li key={key}>
            <Link to={`${tablePath(table)}/${key}`}>{label}</Link>
          </li>
        ))}
        {bars?.map((bar, index) => (
          // oxlint-disable-next-line react/no-array-index-key -- two values can have one label
          <li
            key={index}
            className="ledge-bar"
            style={{ backgroundSize: `${(bar.count / most) * 100}% 100%` }}
          >
            <span>{bar.label}</span> <small>{bar.count}</small>
          </li>
        ))}
      </ul>
    </div>
  );
}

/** The overview's section of widgets. */
export function Widgets(): ReactElement | null {
  const widgets = useScreenData<typeof loadedWidgets>("ledge.widgets");
  if (widgets.length === 0) return null;
  return (
    <section>
      <h2>At a glance</h2>
      <div className="ledge-widgets">
        {widgets.map((widget) => (
          <Widget key={widget.title} widget={widget} />
        ))}
      </div>
    </section>
  );
}
