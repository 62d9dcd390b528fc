import { ChevronLeft, ChevronRight, ChevronsLeft, ChevronsRight } from "lucide-react";
import type { ReactElement } from "react";
import { Link, useLocation } from "react-router";
import { useHydrated } from "../../client/hooks.ts";
import { countOf } from "../../schema/counts.ts";
import { COUNT_CAP, type Page } from "../../schema/query.ts";
import type { Row, TableInfo } from "../../schema/types.ts";
import { fromTheTop, tablePath, withParams } from "../urls.ts";

export function Pager({ table, page }: { table: TableInfo; page: Page<Row> }): ReactElement {
  const { search } = useLocation();
  const hydrated = useHydrated();
  const { prev, next, total = 0 } = page;
  const isExact = new URLSearchParams(search).get("count") === "true";
  const path = tablePath(table.name);
  const steps = [
    { label: "First page", Icon: ChevronsLeft, cursor: (prev || (hydrated && next)) && {} },
    { label: "Previous page", Icon: ChevronLeft, cursor: prev && { before: prev } },
    { label: "Next page", Icon: ChevronRight, cursor: next && { after: next } },
    { label: "Last page", Icon: ChevronsRight, cursor: (next || (hydrated && prev)) && { before: "end" } },
  ];
  return (
    <nav className="ledge-pager" aria-label="Pages">
      <p>
        <output>{countOf(total, table, isExact)}</output>{" "}
        {!isExact && total > COUNT_CAP && (
          <Link to={path + withParams(search, { count: "true" })} className="ledge-text-button">
            Count all
          </Link>
        )}
      </p>
      {/* With JavaScript the list scrolls on by itself, and only its ends need a button. */}
      {steps
        .filter(({ label }) => !hydrated || /First|Last/.test(label))
        .map(({ label, Icon, cursor }) =>
          cursor ? (
            <Link
              key={label}
              to={path + fromTheTop(search, cursor)}
              className="ledge-icon-button"
              title={label}
            >
              <Icon />
            </Link>
          ) : (
            <span key={label} className="ledge-icon-button" aria-disabled>
              <Icon />
            </span>
          ),
        )}
    </nav>
  );
}
