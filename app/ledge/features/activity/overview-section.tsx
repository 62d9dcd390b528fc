import type { ReactElement } from "react";
import { Link } from "react-router";
import { useViewer } from "../../ui/client/viewer.ts";
import { formatDay, formatTime } from "../../core/schema/calendar.ts";
import { countOf } from "../../core/schema/counts.ts";
import { asText } from "../../core/schema/kinds/kind.ts";
import { tablePath } from "../../ui/panel/urls.ts";
import { useLiveLoader } from "../../ui/client/use-live-loader.ts";
import { useScreenData } from "../../ui/client/use-screen-data.ts";
import type { recentActivity } from "./read-activity.ts";

const ACTIVITY = tablePath("ledge_commits");
const CHANGES = { label: "changes", singular: "change" };

export function Activity(): ReactElement {
  const { recent, days } = useScreenData<typeof recentActivity>("ledge.activity");
  useLiveLoader("ledge_commits", 3000);
  const { zone, user, tables } = useViewer();
  const most = Math.max(1, ...days.map(({ count }) => count));
  return (
    <section>
      <h2>{user?.role === "admin" ? "Activity" : "Your activity"}</h2>
      <div className="ledge-widgets">
        <div>
          <h3>Changes in the last {days.length} days</h3>
          <div className="ledge-chart">
            {days.map(({ day, count }) => (
              <Link
                key={day}
                to={`${ACTIVITY}?filter[at][eq]=${day}`}
                title={`${formatDay(new Date(day))}: ${countOf(count, CHANGES)}`}
              >
                <span style={{ height: `${(count / most) * 100}%` }} />
              </Link>
            ))}
          </div>
          <p className="ledge-axis" aria-hidden>
            <span>{formatDay(new Date(days[0]?.day ?? 0))}</span> <span>Today: {days.at(-1)?.count}</span>
          </p>
        </div>
        <div>
          <h3>
            <Link to={ACTIVITY}>Latest changes</Link>
          </h3>
          {recent.length === 0 && <p className="ledge-muted">Nothing has been changed yet.</p>}
          <ul>
            {recent.map(({ _key, actorName, event, subject, tableName, size, at }) => (
              <li key={_key}>
                <Link to={`${ACTIVITY}/${_key}`}>
                  {asText(actorName) || "The system"}{" "}
                  {event === "undid" ? "undid a change to" : asText(event)} {asText(subject) || "a record"}
                  {Number(size) > 1 && ` and ${Number(size) - 1} more`}
                </Link>
                <small title={tables.find(({ name }) => name === tableName)?.label}>
                  {formatTime(Date.parse(asText(at)), zone).replace(/ \d{4},/, ",")}
                </small>
              </li>
            ))}
          </ul>
        </div>
      </div>
    </section>
  );
}
