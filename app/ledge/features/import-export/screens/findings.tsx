import type { ReactElement } from "react";
import { humanize } from "../../../core/schema/names.ts";
import type { FieldMeta } from "../../../core/schema/types.ts";
import { fieldNamed } from "../../../core/schema/values.ts";
import type { RowError, Tally } from "../types.ts";

const OUTCOMES = ["created", "updated", "unchanged", "refused"] as const;
const SHOWN_ERRORS = 20;

export function TallyTiles({ tally }: { tally: Tally }): ReactElement {
  return (
    <dl className="ledge-tally">
      {OUTCOMES.map((outcome) => (
        <div key={outcome} data-alarming={outcome === "refused" && tally.refused > 0}>
          <dt>{humanize(outcome)}</dt>
          <dd>{tally[outcome].toLocaleString("en")}</dd>
        </div>
      ))}
    </dl>
  );
}

export function RowErrors({
  errors,
  refused,
  fields = [],
}: {
  errors: RowError[];
  refused: number;
  fields?: FieldMeta[];
}): ReactElement | null {
  const shown = errors.slice(0, SHOWN_ERRORS);
  const more = refused - new Set(shown.map(({ row }) => row)).size;
  if (shown.length === 0) return null;
  return (
    <ul className="ledge-row-errors" aria-label="Refused rows">
      {shown.map(({ row, field, message }) => (
        <li key={`${row} ${field} ${message}`}>
          <strong>
            Row {row}
            {field && `, ${fieldNamed(fields, field)?.label ?? humanize(field)}`}
          </strong>{" "}
          {message}
        </li>
      ))}
      {more > 0 && <li className="ledge-muted">And {more.toLocaleString("en")} more.</li>}
    </ul>
  );
}
