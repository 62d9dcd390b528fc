import type { ReactElement } from "react";
import { Chooser } from "../../../ui/panel/list/chooser.tsx";
import { type DryRun, LEFT_OUT_REASONS, LISTED_LEFT_OUT } from "../types.ts";
import { type Choices, toggled } from "./choices.ts";

export interface ChoiceProps {
  found: DryRun;
  choices: Choices;
  choose: (more: Choices) => void;
}

export const UNDECIDED = { value: "", label: "Choose…" };

const HIDDEN_ROWS = [
  { value: "false", label: "Import them too" },
  { value: "true", label: "Leave them out" },
];

/** Where in the file the table is: its sheet, its header and its hidden rows. */
export function TableChoosers({ found, choices, choose }: ChoiceProps): ReactElement {
  const sheets = [
    ...found.sheets.map((value) => ({ value, label: value })),
    ...found.hiddenSheets.map((value) => ({ value, label: `${value} (hidden)` })),
  ];
  const rows = found.topRows.map(({ row, text }) => ({ value: String(row), label: `Row ${row}: ${text}` }));
  return (
    <>
      {sheets.length > 1 && (
        <Chooser
          label="Sheet"
          value={choices.sheet ?? found.sheet ?? ""}
          options={sheets}
          onChange={(sheet) => choose({ sheet })}
        />
      )}
      {rows.length > 0 && (
        <Chooser
          label="Header row"
          value={choices.headerRow ?? String(found.headerRow)}
          options={[...rows, { value: "0", label: "None: every row is a record" }]}
          onChange={(headerRow) => choose({ headerRow })}
        />
      )}
      {found.hiddenRows > 0 && (
        <Chooser
          label="Hidden rows"
          value={choices.skipHidden ?? ""}
          options={choices.skipHidden ? HIDDEN_ROWS : [UNDECIDED, ...HIDDEN_ROWS]}
          onChange={(skipHidden) => choose({ skipHidden })}
        />
      )}
    </>
  );
}

/** The rows that look like totals or footnotes, each of which can be imported after all. */
export function LeftOutRows({ found, choices, choose }: ChoiceProps): ReactElement | null {
  if (found.leftOut.length === 0) return null;
  const listed = found.leftOut.map(({ row }) => String(row));
  const kept = listed.filter(
    (row) => choices.keepRows === "all" || choices.keepRows?.split(",").includes(row),
  );
  return (
    <section>
      <h2>Rows that are left out</h2>
      <p>
        These do not look like records. Tick one to import it all the same.
        {listed.length >= LISTED_LEFT_OUT && ` Only the first ${LISTED_LEFT_OUT} are listed.`}
      </p>
      <div className="ledge-import-ticks">
        {found.leftOut.map(({ row, reason, text }) => (
          <label key={row}>
            <input
              type="checkbox"
              checked={kept.includes(String(row))}
              onChange={({ target }) => choose({ keepRows: toggled(kept, String(row), target.checked) })}
            />
            <span>
              Row {row} looks like {LEFT_OUT_REASONS[reason]} <small>{text}</small>
            </span>
          </label>
        ))}
      </div>
    </section>
  );
}
