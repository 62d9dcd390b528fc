import type { ReactElement } from "react";
import { Link, useLoaderData, useLocation } from "react-router";
import { Parts } from "../../client/part.tsx";
import { useLiveLoader } from "../../client/use-live-loader.ts";
import { useViewer } from "../../client/viewer.ts";
import type { ChangePage } from "../../../core/data/history/history.ts";
import { EmptyState } from "../../components/empty-state.tsx";
import { usePanels } from "../../forms/define-panel.ts";
import { UndoButton, whoAndWhen } from "../history/timeline.tsx";
import { inPanel } from "../panel-route.server.ts";
import { Page } from "../shell/page.tsx";
import { TableHead } from "../shell/table-head.tsx";
import { tablePath } from "../urls.ts";

export { ScreenError as ErrorBoundary } from "../shell/panel-error.tsx";

/** What a redirect to this page says has happened. */
const NOTICES = new Map([
  ["erased", "Erased."],
  ["erasing", "The record is being erased. Its history is long, so the rest follows in the background."],
]);

interface TrashData extends ChangePage {
  name: string;
  label: string;
  days: number;
}

export const loader = inPanel(async ({ db, table, url, kit }): Promise<TrashData> => {
  const page = await db.trash(table, url.searchParams.get("older") ?? undefined);
  return { ...page, name: table, label: db.describe(table).label, days: kit.env.HISTORY_DAYS };
});

export default function Trash(): ReactElement {
  const { data, next, name, label, days }: TrashData = useLoaderData();
  const { zone } = useViewer();
  const { trashButtons = [] } = usePanels()(name);
  const notice = NOTICES.get(new URLSearchParams(useLocation().search).get("done") ?? "");
  useLiveLoader(name);
  const kept = `Deleted rows stay here ${days > 0 ? `for ${days} days` : "for ever"}. Whoever deleted one, or an admin, can restore it.`;
  return (
    <Page
      title={`${label}: trash`}
      tools={
        <Link to={tablePath(name)} className="ledge-tool">
          Back to the list
        </Link>
      }
    >
      {notice && (
        <p role="status" className="ledge-legend">
          {notice}
        </p>
      )}
      {data.length === 0 ? (
        <EmptyState title="The trash is empty" detail={kept} />
      ) : (
        <>
          <table className="ledge-table ledge-wrapping">
            <TableHead labels={["Record", "Deleted by", "When"]} hasActions />
            <tbody>
              {data.map((change) => {
                const [who, when] = whoAndWhen(change, zone);
                const { seq, before, undoable, commit, op } = change;
                return (
                  <tr key={seq}>
                    <th scope="row">{before?._label}</th>
                    <td>{who}</td>
                    <td>{when}</td>
                    <td className="ledge-row-actions">
                      {undoable && (
                        <UndoButton commit={commit} op={op} done={`Restored ${before?._label}.`}>
                          Restore
                        </UndoButton>
                      )}
                      <Parts of={trashButtons} props={{ change }} />
                    </td>
                  </tr>
                );
              })}
            </tbody>
          </table>
          <p className="ledge-legend">
            {kept} {next && <Link to={`?older=${next}`}>Older rows</Link>}
          </p>
        </>
      )}
    </Page>
  );
}
