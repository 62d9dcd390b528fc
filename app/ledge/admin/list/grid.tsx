import { ArrowDown, ArrowUp } from "lucide-react";
import type { MouseEvent, ReactElement, ReactNode } from "react";
import { Link, useLocation, useNavigate, useParams } from "react-router";
import { useViewer } from "../../client/viewer.ts";
import { ActionButton } from "../../joy/action-button.tsx";
import { cellContent, cellText, isNumeric } from "../../joy/cell.tsx";
import { isSortable } from "../../schema/kinds/index.ts";
import type { FieldInfo, Row, TableInfo } from "../../schema/types.ts";
import { tablePath, useTableHref, withParams } from "../urls.ts";

function classOf(field: FieldInfo): string | undefined {
  if (!isNumeric(field)) return undefined;
  return field.generated && field.fixed ? "ledge-number ledge-key" : "ledge-number";
}

/** Text up to this long is never cut short. */
const SHORT_TEXT = 12;

function Cell({
  field,
  row,
  zone,
  href,
}: {
  field: FieldInfo;
  row: Row;
  zone: string;
  href?: string;
}): ReactElement {
  const text = cellText(field, row, zone);
  const content: ReactNode = href ? (
    <a href={href} className="ledge-row-link">
      {text.trim() || row._label}
    </a>
  ) : (
    cellContent(field, row, zone)
  );
  // Where the columns do not fit, long text gives way, and numbers and dates stay whole.
  const givesWay = text.length > SHORT_TEXT && !isMeasure(field);
  return (
    <td className={classOf(field)}>{givesWay ? <div className="ledge-clipped">{content}</div> : content}</td>
  );
}

function isMeasure(field: FieldInfo): boolean {
  return isNumeric(field) || ["date", "dateTime", "instant", "enum"].includes(field.kind);
}

function ColumnHeader({ table, field }: { table: TableInfo; field: FieldInfo }): ReactElement {
  const { search } = useLocation();
  const [current] = new URLSearchParams(search).get("sort")?.split(",") ?? table.sort;
  const order =
    current === field.name ? "ascending" : current === `-${field.name}` ? "descending" : undefined;
  const sort = order === "ascending" ? `-${field.name}` : field.name;
  const to = tablePath(table.name) + withParams(search, { sort, after: undefined, before: undefined });
  return (
    <th scope="col" className={classOf(field)} aria-sort={order}>
      {isSortable(field) ? (
        <Link to={to}>
          {field.label}
          {order && (order === "ascending" ? <ArrowUp /> : <ArrowDown />)}
        </Link>
      ) : (
        field.label
      )}
    </th>
  );
}

/** A page of rows, in plain elements. One handler serves every row's link. */
export function Grid({ table, rows }: { table: TableInfo; rows: Row[] }): ReactElement {
  const { zone } = useViewer();
  const navigate = useNavigate();
  const hrefOf = useTableHref(table.name);
  const { key: openKey } = useParams();
  const columns = table.listColumns.flatMap((name) => table.fields.filter((field) => field.name === name));
  const linked = columns.find(({ name }) => table.labelFields.includes(name)) ?? columns[0];
  const hasActions = rows.some((row) => Object.keys(row._actions).length > 0);

  function open(event: MouseEvent): void {
    const { target } = event;
    if (!(target instanceof Element) || event.metaKey || event.ctrlKey || event.shiftKey) return;
    const isElsewhere = target.closest("a:not(.ledge-row-link), button, .ledge-card, .ledge-backdrop");
    const link = target.closest("tr")?.querySelector<HTMLElement>(".ledge-row-link");
    if (
      !link ||
      isElsewhere ||
      (event.detail > 0 && !target.closest("a") && window.getSelection()?.toString())
    )
      return;
    event.preventDefault();
    // So that the focus comes back to this row when its card closes.
    link.focus({ preventScroll: true });
    void navigate(link.getAttribute("href") ?? "", { preventScrollReset: true });
  }
  return (
    <table className="ledge-table">
      <thead>
        <tr>
          {columns.map((field) => (
            <ColumnHeader key={field.name} table={table} field={field} />
          ))}
          {hasActions && (
            <th scope="col">
              <span className="ledge-unseen">Actions</span>
            </th>
          )}
        </tr>
      </thead>
      {/* oxlint-disable-next-line jsx-a11y/click-events-have-key-events, jsx-a11y/no-noninteractive-element-interactions -- each row has a link */}
      <tbody onClick={open}>
        {rows.map((row) => (
          <tr key={row._key} data-key={row._key} aria-current={row._key === openKey || undefined}>
            {columns.map((field) => (
              <Cell
                key={field.name}
                field={field}
                row={row}
                zone={zone}
                href={field === linked ? hrefOf(row._key) : undefined}
              />
            ))}
            {hasActions && (
              <td className="ledge-row-actions">
                {Object.keys(row._actions).map((name) => (
                  <ActionButton key={name} action={name} row={row} variant="text" hideWhenRefused />
                ))}
              </td>
            )}
          </tr>
        ))}
      </tbody>
    </table>
  );
}
