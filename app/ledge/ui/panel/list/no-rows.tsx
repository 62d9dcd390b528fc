import type { ReactElement } from "react";
import { Link, useLocation } from "react-router";
import { inSentence } from "../../../core/schema/names.ts";
import type { TableInfo } from "../../../core/schema/types.ts";
import { buttonLook } from "../../components/button-look.ts";
import { EmptyState } from "../../components/empty-state.tsx";
import { tablePath } from "../urls.ts";

export function NoRows({ table }: { table: TableInfo }): ReactElement {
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
