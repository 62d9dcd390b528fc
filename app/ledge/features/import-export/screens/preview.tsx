import type { ReactElement } from "react";
import { useViewer } from "../../../ui/client/viewer.ts";
import { isNumeric } from "../../../ui/components/cell.tsx";
import { humanize } from "../../../core/schema/names.ts";
import type { TableInfo } from "../../../core/schema/types.ts";
import { formatValue } from "../../../core/schema/values.ts";
import type { DryRun } from "../types.ts";
import { RowErrors, TallyTiles } from "./findings.tsx";

const SHOWN_ROWS = 8;

/** What would be created, updated and refused. */
export function Preview({ table, found }: { table: TableInfo; found: DryRun }): ReactElement {
  const { zone } = useViewer();
  const fields = found.columns.flatMap(({ field }) => table.fields.filter(({ name }) => name === field));
  const count = (number: number): string => number.toLocaleString("en");
  return (
    <section>
      <h2>Preview</h2>
      <p>
        Nothing is written yet.{" "}
        {found.checked > 0 &&
          found.checked < found.rows &&
          `These are the first ${count(found.checked)} of ${count(found.rows)} rows. The import checks them all before it writes any.`}
      </p>
      <TallyTiles tally={found} />
      <RowErrors errors={found.errors} refused={found.refused} fields={table.fields} />
      {found.preview.length > 0 && (
        // oxlint-disable-next-line jsx-a11y/no-noninteractive-tabindex -- so that keys can scroll it
        <div className="ledge-preview" role="group" aria-label="The first rows" tabIndex={0}>
          <table className="ledge-table">
            <thead>
              <tr>
                <th scope="col">Row</th>
                {fields.map((field) => (
                  <th key={field.name} scope="col" className={isNumeric(field) ? "ledge-number" : undefined}>
                    {field.label}
                  </th>
                ))}
              </tr>
            </thead>
            <tbody>
              {found.outcomes.slice(0, SHOWN_ROWS).map(({ row, outcome, references }, index) => (
                <tr key={row}>
                  <th scope="row">
                    {row}{" "}
                    <span className="ledge-chip" data-tone={outcome === "created" ? "success" : undefined}>
                      {humanize(outcome)}
                    </span>
                  </th>
                  {fields.map((field) => (
                    <td key={field.name} className={isNumeric(field) ? "ledge-number" : undefined}>
                      {(field.references && references[field.name]) ||
                        formatValue(field, found.preview[index]?.[field.name], zone)}
                    </td>
                  ))}
                </tr>
              ))}
            </tbody>
          </table>
        </div>
      )}
    </section>
  );
}
