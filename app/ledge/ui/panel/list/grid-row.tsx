import { memo, type ReactElement } from "react";
import { Part } from "../../client/part.tsx";
import type { PanelOptions } from "../../forms/define-panel.ts";
import { ActionButton } from "../../components/action-button.tsx";
import { cellContent, cellText, isNumeric } from "../../components/cell.tsx";
import type { FieldInfo, Row } from "../../../core/schema/types.ts";

/** Text up to this long is never cut short. */
const SHORT_TEXT = 12;

/** What is the same for every row of a grid. */
export interface GridLayout {
  columns: FieldInfo[];
  linked?: FieldInfo;
  zone: string;
  cells: PanelOptions["cells"];
  hasActions: boolean;
  isSelectable: boolean;
}

export function classOf(field: FieldInfo): string | undefined {
  if (!isNumeric(field)) return undefined;
  return field.generated && field.fixed ? "ledge-number ledge-key" : "ledge-number";
}

function isMeasure(field: FieldInfo): boolean {
  return isNumeric(field) || ["date", "dateTime", "instant", "enum"].includes(field.kind);
}

function cell(field: FieldInfo, row: Row, href: string, { linked, zone, cells }: GridLayout): ReactElement {
  const text = cellText(field, row, zone);
  const Custom = cells?.[field.name];
  const plain = field === linked ? text.trim() || row._label : cellContent(field, row, zone);
  const shown = Custom ? (
    <Part
      loading={plain}
      failed={
        <span className="ledge-failed-cell" title="This cell could not be shown">
          {text}
        </span>
      }
    >
      <Custom row={row} />
    </Part>
  ) : (
    plain
  );
  const content =
    field === linked ? (
      <a href={href} className="ledge-row-link">
        {shown}
      </a>
    ) : (
      shown
    );
  // Where the columns do not fit, long text gives way, and numbers and dates stay whole.
  const givesWay = text.length > SHORT_TEXT && !isMeasure(field) && !Custom;
  const isEditable = row._can.update && field.can.update && field.name in row;
  return (
    <td key={field.name} className={classOf(field)} data-edits={isEditable ? field.name : undefined}>
      {givesWay ? <div className="ledge-clipped">{content}</div> : content}
    </td>
  );
}

interface GridRowProps {
  row: Row;
  href: string;
  layout: GridLayout;
  isOpen: boolean;
  isSelected: boolean;
}

/** The grid's own handlers serve its checkbox, its link and its cells. */
export const GridRow = memo(function Tr({
  row,
  href,
  layout,
  isOpen,
  isSelected,
}: GridRowProps): ReactElement {
  return (
    <tr data-key={row._key} data-selected={isSelected || undefined} aria-current={isOpen || undefined}>
      {layout.isSelectable && (
        <td className="ledge-select">
          <input
            type="checkbox"
            className="ledge-needs-script"
            aria-label={`Select ${row._label}`}
            checked={isSelected}
            readOnly
          />
        </td>
      )}
      {layout.columns.map((field) => cell(field, row, href, layout))}
      {layout.hasActions && (
        <td className="ledge-row-actions">
          {Object.keys(row._actions).map((name) => (
            <ActionButton key={name} action={name} row={row} variant="text" hideWhenRefused />
          ))}
        </td>
      )}
    </tr>
  );
});
