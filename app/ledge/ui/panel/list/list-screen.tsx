import { Plus } from "lucide-react";
import { type ReactElement, useMemo } from "react";
import { Link, Outlet, useLoaderData, useLocation, useOutlet } from "react-router";
import { inSentence } from "../../../core/schema/names.ts";
import type { TableInfo } from "../../../core/schema/types.ts";
import { lazyPart, Part } from "../../client/part.tsx";
import { useViewer } from "../../client/viewer.ts";
import { ActionButton } from "../../components/action-button.tsx";
import { buttonLook } from "../../components/button-look.ts";
import { EmptyState } from "../../components/empty-state.tsx";
import { usePanels } from "../../forms/define-panel.ts";
import { PageHeader, Title } from "../shell/page.tsx";
import { tablePath, useTableHref } from "../urls.ts";
import type { ListData, LoadedList } from "./list.server.ts";
import { unpackPage } from "./packed-rows.ts";
import { Pager } from "./pager.tsx";
import { Rows } from "./rows.tsx";
import { SearchBox } from "./search-box.tsx";
import { Toolbar } from "./toolbar.tsx";

const LeftOutNote = lazyPart(async () => (await import("./left-out.tsx")).LeftOutNote);

function NoRows({ table }: { table: TableInfo }): ReactElement {
  const params = [...new URLSearchParams(useLocation().search)];
  const isNarrowed = params.some(([name, value]) => /^(q$|search|filter|after|before)/.test(name) && value);
  if (!isNarrowed) {
    const detail = table.can.create
      ? `Choose “New ${inSentence(table.singular)}” to add the first.`
      : "Rows that you may read will be listed here.";
    return <EmptyState title="Nothing here yet" detail={detail} />;
  }
  return (
    <EmptyState title="Nothing matches" detail="Try other words, or start again from the whole list.">
      <Link to={tablePath(table.name)} {...buttonLook()}>
        Show all
      </Link>
    </EmptyState>
  );
}

export function ListScreen(): ReactElement {
  const loaded: LoadedList = useLoaderData();
  const list = useMemo((): ListData => ({ ...loaded, page: unpackPage(loaded.page) }), [loaded]);
  const { table, notice } = list;
  const hrefOf = useTableHref(table.name);
  const hasCard = useOutlet() !== null;
  const { actions } = useViewer();
  const hasTableActions = usePanels()(table.name).tableActions ?? true;
  const tableActions = actions.filter((one) => hasTableActions && one.table === table.name && !one.onRow);
  return (
    <>
      {!hasCard && <Title>{table.label}</Title>}
      <PageHeader title={table.label}>
        <SearchBox key={table.name} table={table} />
        {tableActions.map(({ name }) => (
          <ActionButton key={name} action={name} />
        ))}
        {table.can.create && (
          <Link to={hrefOf("new")} preventScrollReset {...buttonLook("solid", "primary")}>
            <Plus />
            {`New ${inSentence(table.singular)}`}
          </Link>
        )}
      </PageHeader>
      {notice && <output className="ledge-notice">{notice}</output>}
      {list.leftOut && (
        <Part>
          <LeftOutNote list={list} />
        </Part>
      )}
      <Toolbar list={list} />
      {/* A new key for each query, so that it starts at its top with nothing selected. */}
      <Rows key={JSON.stringify([table.name, list.query])} list={list} empty={<NoRows table={table} />} />
      <Pager list={list} />
      <Outlet context={table} />
    </>
  );
}
