import { type ReactElement, type ReactNode, useState } from "react";
import { problemOf } from "../../client/api.ts";
import { lazyPart, Part } from "../../client/part.tsx";
import { useEndlessList } from "../../client/use-endless-list.ts";
import { BulkBar } from "./bulk-bar.tsx";
import { focusCell } from "./grid-keys.ts";
import { Grid } from "./grid.tsx";
import type { ListData } from "./list.server.ts";
import { useSelection } from "./use-selection.ts";

const CellEditor = lazyPart(async () => (await import("./cell-editor.tsx")).CellEditor);

const ROW_HEIGHT = 36;

/** The list's rows: the server's page at first, then a window that follows the scrolling. */
export function Rows({ list, empty }: { list: ListData; empty: ReactNode }): ReactElement {
  const { table, query, page } = list;
  const { ref, rows, error, refresh } = useEndlessList({
    table: table.name,
    query,
    page,
    minRowHeight: ROW_HEIGHT,
    follow: "start",
  });
  const selection = useSelection(rows);
  const [cell, setCell] = useState<HTMLElement>();
  const edited = cell && rows.find(({ _key }) => _key === cell.parentElement?.dataset.key);
  function stopEditing(): void {
    if (cell) focusCell(cell);
    setCell(undefined);
  }
  return (
    <>
      <div ref={ref} className="ledge-scroll">
        {rows.length > 0 ? <Grid list={list} rows={rows} selection={selection} onEdit={setCell} /> : empty}
      </div>
      {error !== undefined && (
        <p role="alert" className="ledge-bulk-bar">
          {problemOf(error).detail}
          <button type="button" className="ledge-text-button" onClick={() => void refresh()}>
            Load again
          </button>
        </p>
      )}
      {selection.isAny && <BulkBar list={list} selection={selection} />}
      {cell && edited && (
        <Part onDismiss={stopEditing}>
          <CellEditor table={table} row={edited} cell={cell} onClose={stopEditing} />
        </Part>
      )}
    </>
  );
}
