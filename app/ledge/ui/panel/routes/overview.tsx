import type { ReactElement } from "react";
import { Link, useLoaderData } from "react-router";
import { useLiveLoader } from "../../client/use-live.ts";
import { useViewer } from "../../client/viewer.ts";
import { countOf } from "../../../core/schema/counts.ts";
import { dailyActivity, ownActivity } from "../../../features/activity/read-activity.ts";
import { loadWidgets } from "../../../features/widgets/load-widgets.ts";
import { Activity } from "../../../features/activity/overview-section.tsx";
import { Widget } from "../../../features/widgets/widget.tsx";
import { inPanel } from "../panel-route.server.ts";
import { Page } from "../shell/page.tsx";
import { tableGroups } from "../shell/table-groups.ts";
import { tablePath } from "../urls.ts";

export { ScreenError as ErrorBoundary } from "../shell/panel-error.tsx";

const RECENT = 6;

export const loader = inPanel(async ({ db }) => {
  // A view can cost anything to count, even a part of it.
  const tables = db.tables().filter((table) => table.can.read && !table.view && !table.unlisted);
  const [counts, widgets, recent, days] = await Promise.all([
    Promise.all(tables.map(async ({ name }) => [name, await db.count(name, { count: "capped" })] as const)),
    loadWidgets(db),
    db.list("ledge_commits", { filter: ownActivity(db), limit: RECENT }),
    dailyActivity(db),
  ]);
  return { counts: Object.fromEntries(counts), widgets, recent: recent.data, days };
});

export default function Overview(): ReactElement {
  const { counts, widgets, recent, days }: Awaited<ReturnType<typeof loader>> = useLoaderData();
  const { tables } = useViewer();
  useLiveLoader("ledge_commits", 3000);
  return (
    <Page title="Overview">
      <div className="ledge-sections">
        {widgets.length > 0 && (
          <section>
            <h2>At a glance</h2>
            <div className="ledge-widgets">
              {widgets.map((widget) => (
                <Widget key={widget.title} widget={widget} />
              ))}
            </div>
          </section>
        )}
        <Activity recent={recent} days={days} />
        {tableGroups(tables).map(([group, members]) => (
          <section key={group}>
            <h2>{group}</h2>
            <div className="ledge-tiles">
              {members.map(({ name, label }) => {
                const count = counts[name];
                return (
                  <Link key={name} to={tablePath(name)}>
                    {label}
                    <small>
                      {count === undefined ? "View" : countOf(count, { label: "rows", singular: "row" })}
                    </small>
                  </Link>
                );
              })}
            </div>
          </section>
        ))}
      </div>
    </Page>
  );
}
