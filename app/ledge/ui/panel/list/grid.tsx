import { ArrowDown, ArrowUp } from "lucide-react";
import { type MouseEvent, type ReactElement, useLayoutEffect, useMemo, useRef } from "react";
import { Link, useLocation, useNavigate, useParams } from "react-router";
import { useViewer } from "../../client/viewer.ts";
import { usePanels } from "../../forms/define-panel.ts";
import { isSortable } from "../../../core/schema/kinds/index.ts";
import type { FieldInfo, Row } from "../../../core/schema/types.ts";
import { tablePath, useTableHref, withParams } from "../urls.ts";
import { remember } from "./arrangement.ts";
import { onGridKey } from "./grid-keys.ts";
import { classOf, type GridLayout, GridRow } from "./grid-row.tsx";
import type { ListData } from "./list.server.ts";
import type { Selection } from "./use-selection.ts";

/** The width, at a cell's right edge, of the pencil that the style sheet draws there. */
const PENCIL = 26;

interface GridProps {
  list: ListData;
  rows: Row[];
  selection: Selection;
  onEdit: (cell: HTMLElement) => void;
}

function ColumnHeader({
  list: { table, query, remembered },
  field,
}: {
  list: ListData;
  field: FieldInfo;
}): ReactElement {
  const { search } = useLocation();
  const [current] = query.sort;
  const order =
    current === field.name ? "ascending" : current === `-${field.name}` ? "descending" : undefined;
  const sort = order === "ascending" ? `-${field.name}` : field.name;
  const to = tablePath(table.name) + withParams(search, { sort, after: undefined, before: undefined });
  return (
    <th scope="col" className={classOf(field)} aria-sort={order}>
      {isSortable(field) ? (
        <Link to={to} onClick={() => void remember(table.name, { ...remembered, sort: [sort] })}>
          {field.label}
          {order && (order === "ascending" ? <ArrowUp /> : <ArrowDown />)}
        </Link>
      ) : (
        field.label
      )}
    </th>
  );
}

/** Keeps the first page's proportions, so that columns do not shift as other rows scroll in. */
function fixColumnWidths(table: HTMLTableElement): void {
  const headers = [...table.querySelectorAll<HTMLElement>("thead tr > *")];
  const [total, widths] = [table.offsetWidth, headers.map((header) => header.getBoundingClientRect().width)];
  for (const [index, header] of headers.entries()) header.style.width = `${widths[index]}px`;
  Object.assign(table.style, { tableLayout: "fixed", minWidth: `${total}px` });
}

/** Rows in plain elements. One handler serves every row's link, checkbox and cells. */
export function Grid({ list, rows, selection, onEdit }: GridProps): ReactElement {
  const { table, query, page } = list;
  const { zone, actions } = useViewer();
  const navigate = useNavigate();
  const hrefOf = useTableHref(table.name);
  const { key: openKey } = useParams();
  const { cells } = usePanels()(table.name);
  const element = useRef<HTMLTableElement>(null);
  const hasActions = actions.some((action) => action.onRow && action.table === table.name);
  const layout = useMemo((): GridLayout => {
    const columns = query.fields.flatMap((name) => table.fields.filter((field) => field.name === name));
    const linked = columns.find(({ name }) => table.labelFields.includes(name)) ?? columns[0];
    return {
      columns,
      linked,
      zone,
      cells,
      hasActions,
      isSelectable: table.can.update === true || table.can.delete === true || hasActions,
    };
  }, [table, query.fields, zone, cells, hasActions]);
  const scrollsOn = Boolean(page.next ?? page.prev);
  useLayoutEffect(() => {
    if (element.current && scrollsOn) fixColumnWidths(element.current);
  }, [scrollsOn]);

  function onClick(event: MouseEvent): void {
    const { target } = event;
    if (
      !(target instanceof Element) ||
      target.closest("a:not(.ledge-row-link), button, .ledge-card, .ledge-backdrop")
    )
      return undefined;
    const [cell, row] = [target.closest("td"), target.closest("tr")];
    if (cell?.matches(".ledge-select")) return selection.toggle(row?.dataset.key ?? "", event.shiftKey);
    const link = row?.querySelector<HTMLElement>(".ledge-row-link");
    if (!cell || !link || event.metaKey || event.ctrlKey || event.shiftKey) return undefined;
    const isOnPencil =
      event.detail > 0 &&
      cell.getBoundingClientRect().right - event.clientX < PENCIL &&
      matchMedia("(hover: hover)").matches;
    if (event.detail > 0 && !target.closest("a") && window.getSelection()?.toString()) return undefined;
    event.preventDefault();
    if (isOnPencil && cell.dataset.edits !== undefined) return onEdit(cell);
    // So that the focus comes back to this row when its card closes.
    link.focus({ preventScroll: true });
    return void navigate(link.getAttribute("href") ?? "", { preventScrollReset: true });
  }
  return (
    <table ref={element} className="ledge-table">
      <thead>
        <tr>
          {layout.isSelectable && (
            <td className="ledge-select">
              <input
                type="checkbox"
                className="ledge-needs-script"
                aria-label="Select the loaded rows"
                checked={selection.isAny}
                onChange={selection.toggleLoaded}
              />
            </td>
          )}
          {layout.columns.map((field) => (
            <ColumnHeader key={field.name} list={list} field={field} />
          ))}
          {hasActions && (
            <th scope="col">
              <span className="ledge-unseen">Actions</span>
            </th>
          )}
        </tr>
      </thead>
      {/* oxlint-disable-next-line jsx-a11y/no-noninteractive-element-interactions -- it listens for its rows' links and inputs */}
      <tbody onClick={onClick} onKeyDown={(event) => onGridKey(event, onEdit)}>
        {rows.map((row) => (
          <GridRow
            key={row._key}
            row={row}
            href={hrefOf(row._key)}
            layout={layout}
            isOpen={row._key === openKey}
            isSelected={selection.has(row._key)}
          />
        ))}
      </tbody>
    </table>
  );
}
