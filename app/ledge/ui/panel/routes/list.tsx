import Button from "@mui/joy/Button";
import { Plus } from "lucide-react";
import type { ReactElement } from "react";
import {
  Link,
  Outlet,
  type ShouldRevalidateFunction,
  useLoaderData,
  useLocation,
  useOutlet,
} from "react-router";
import { runPostedAction } from "../../../core/actions/serve-actions.ts";
import { useViewer } from "../../client/viewer.ts";
import { ActionButton } from "../../components/action-button.tsx";
import { EmptyState } from "../../components/empty-state.tsx";
import { inSentence } from "../../../core/schema/names.ts";
import type { TableInfo } from "../../../core/schema/types.ts";
import { LeftOutNote } from "../list/left-out.tsx";
import { type ListData, loadList } from "../list/list.server.ts";
import { Pager } from "../list/pager.tsx";
import { Rows } from "../list/rows.tsx";
import { SearchBox } from "../list/search-box.tsx";
import { Toolbar } from "../list/toolbar.tsx";
import { inPanel } from "../panel-route.server.ts";
import { PageHeader, Title } from "../shell/page.tsx";
import { NOTICES, tablePath, useTableHref, withParams } from "../urls.ts";
import { usePanels } from "../../forms/define-panel.ts";

export { ScreenError as ErrorBoundary } from "../shell/panel-error.tsx";

export const loader = inPanel(loadList);

export const action = inPanel(runPostedAction);

/** Opening and closing a card leaves the list as it is. */
export const shouldRevalidate: ShouldRevalidateFunction = ({
  currentUrl,
  nextUrl,
  currentParams,
  nextParams,
  defaultShouldRevalidate,
}) => {
  const isSameList =
    currentParams.table === nextParams.table && withParams(currentUrl.search) === withParams(nextUrl.search);
  return isSameList && currentUrl.pathname !== nextUrl.pathname ? false : defaultShouldRevalidate;
};

function NoRows({ table }: { table: TableInfo }): ReactElement {
  const params = [...new URLSearchParams(useLocation().search)];
  const isNarrowed = params.some(([name, value]) => /^(q$|filter|after|before)/.test(name) && value);
  if (!isNarrowed) {
    const detail = table.can.create
      ? `Choose “New ${inSentence(table.singular)}” to add the first.`
      : "Rows that you may read will be listed here.";
    return <EmptyState title="Nothing here yet" detail={detail} />;
  }
  return (
    <EmptyState title="Nothing matches" detail="Try other words, or start again from the whole list.">
      <Button component={Link} to={tablePath(table.name)} size="sm" variant="outlined" color="neutral">
        Show all
      </Button>
    </EmptyState>
  );
}

export default function List(): ReactElement {
  const list: ListData = useLoaderData();
  const { table } = list;
  const { search } = useLocation();
  const hrefOf = useTableHref(table.name);
  const hasCard = useOutlet() !== null;
  const { actions } = useViewer();
  const hasTableActions = usePanels()(table.name).tableActions ?? true;
  const tableActions = actions.filter((one) => hasTableActions && one.table === table.name && !one.onRow);
  const [, notice] =
    Object.entries(NOTICES).find(([done]) => done === new URLSearchParams(search).get("done")) ?? [];
  return (
    <>
      {!hasCard && <Title>{table.label}</Title>}
      <PageHeader title={table.label}>
        <SearchBox key={table.name} table={table} />
        {tableActions.map(({ name }) => (
          <ActionButton key={name} action={name} />
        ))}
        {table.can.create && (
          <Button component={Link} to={hrefOf("new")} preventScrollReset size="sm" startDecorator={<Plus />}>
            New {inSentence(table.singular)}
          </Button>
        )}
      </PageHeader>
      {notice && <output className="ledge-notice">{notice}</output>}
      <LeftOutNote list={list} />
      <Toolbar list={list} />
      {/* A new key for each query, so that it starts at its top with nothing selected. */}
      <Rows key={JSON.stringify([table.name, list.query])} list={list} empty={<NoRows table={table} />} />
      <Pager list={list} />
      <Outlet context={table} />
    </>
  );
}
