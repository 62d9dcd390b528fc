import type { ReactElement } from "react";
import { Link } from "react-router";
import { COUNT_CAP } from "../../core/schema/query.ts";
import type { LoadedWidget } from "./load-widgets.ts";
import { tablePath } from "../../ui/panel/urls.ts";

export function Widget({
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
