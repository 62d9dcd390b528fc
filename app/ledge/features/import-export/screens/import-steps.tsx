import Alert from "@mui/joy/Alert";
import Button from "@mui/joy/Button";
import { type ReactElement, useState } from "react";
import { useNavigate } from "react-router";
import { useOperation } from "../../../ui/client/tables/use-operation.ts";
import { countOf } from "../../../core/schema/counts.ts";
import type { TableInfo } from "../../../core/schema/types.ts";
import type { DryRun, Question } from "../types.ts";
import { Chooser } from "../../../ui/panel/list/chooser.tsx";
import { runPath } from "../../workflows/client-exports.ts";
import type { Choices } from "./choices.ts";
import { MissingReferences } from "./missing-references.tsx";
import { LeftOutRows, TableChoosers, UNDECIDED } from "./reading-choices.tsx";
import { ColumnMapping } from "./column-mapping.tsx";
import { Preview } from "./preview.tsx";
import { useDryRun } from "./use-dry-run.ts";

const ROWS = { label: "rows", singular: "row" };
const ENCODINGS = Object.entries({
  "windows-1252": "Western European",
  "windows-1250": "Central European",
  "windows-1251": "Cyrillic",
  "windows-1253": "Greek",
  "windows-1254": "Turkish",
  "windows-1255": "Hebrew",
  "windows-1256": "Arabic",
  macintosh: "Mac Roman",
  gbk: "Simplified Chinese",
  big5: "Traditional Chinese",
  shift_jis: "Japanese",
  "euc-kr": "Korean",
}).map(([value, name]) => ({ value, label: `${name} (${value})` }));

function StartButton({
  found,
  isReady,
  asksHidden,
  start,
}: {
  found: DryRun;
  isReady: boolean;
  asksHidden: boolean;
  start: ReturnType<typeof useDryRun>["start"];
}): ReactElement {
  const navigate = useNavigate();
  const [skips, setSkips] = useState(false);
  const { trigger, loading, error } = useOperation(async () => navigate(runPath((await start(skips))._key)));
  const isPartial = found.checked < found.rows;
  const count = isPartial ? found.rows : found.created + found.updated;
  const isBlocked =
    asksHidden || found.questions.length > 0 || found.checked === 0 || (found.refused > 0 && !skips);
  return (
    <section className="ledge-import-start">
      {error && <Alert color="danger">{error.detail}</Alert>}
      {(found.refused > 0 || isPartial) && (
        <label>
          <input type="checkbox" checked={skips} onChange={(event) => setSkips(event.target.checked)} /> Skip
          the refused rows, and give them back as a file
        </label>
      )}
      <Button
        type="button"
        size="sm"
        disabled={!isReady || isBlocked || count === 0 || loading}
        onClick={() => void trigger()}
      >
        {count === 0 ? "Nothing to import" : `Import ${countOf(count, ROWS, true)}`}
      </Button>
      {found.questions[0] && <p>First say, above, how “{found.questions[0].header}” is written.</p>}
      {asksHidden && <p>First say, above, whether to import the hidden rows.</p>}
    </section>
  );
}

/** All that follows the choice of a file: its questions, its columns, the preview and the button. */
export function ImportSteps({
  table,
  file,
  earlier,
}: {
  table: TableInfo;
  file: File;
  earlier?: Choices;
}): ReactElement {
  const {
    value: found,
    problem,
    loading,
    sent,
    choices,
    choose,
    forget,
    start,
  } = useDryRun(table.name, file, earlier);
  // An answered question stays, so that the answer can be changed.
  const [answered, setAnswered] = useState<Question[]>([]);
  const questions = [
    ...new Map([...answered, ...(found?.questions ?? [])].map((one) => [one.field, one])).values(),
  ];
  // The rows that are left out have a section of their own.
  const notes = found?.notes.filter((note) => !/^Row \d+ looks like |^[\d,]+ more such /.test(note));
  const asksEncoding =
    problem?.errors?.encoding !== undefined ||
    "encoding" in choices ||
    found?.notes.some((note) => note.includes("UTF-8"));
  return (
    <>
      <section aria-live="polite" className="ledge-import-reading">
        {loading && !found && <progress aria-label="Reading the file" value={sent} />}
        {problem && !loading && <Alert color="danger">{problem.detail}</Alert>}
        {problem && !loading && Object.keys(choices).length > 0 && (
          <p>
            <Button type="button" size="sm" variant="outlined" color="neutral" onClick={forget}>
              Read it without your choices
            </Button>
          </p>
        )}
        {notes?.map((note) => (
          <p key={note}>{note}</p>
        ))}
        {asksEncoding && (
          <Chooser
            label="Encoding"
            value={choices.encoding ?? ""}
            options={[UNDECIDED, ...ENCODINGS]}
            onChange={(encoding) => choose({ encoding })}
          />
        )}
        {found && <TableChoosers found={found} choices={choices} choose={choose} />}
        {questions.map(({ field, header, example, choices: meanings }) => (
          <Chooser
            key={field}
            label={`In “${header}”, what does ${example} mean?`}
            value={choices[`spelling[${field}]`] ?? ""}
            options={`spelling[${field}]` in choices ? meanings : [UNDECIDED, ...meanings]}
            onChange={(spelling) => {
              setAnswered(questions);
              choose({ [`spelling[${field}]`]: spelling });
            }}
          />
        ))}
      </section>
      {found && (
        <>
          <ColumnMapping table={table} found={found} choices={choices} choose={choose} />
          <LeftOutRows found={found} choices={choices} choose={choose} />
          <MissingReferences table={table} found={found} choices={choices} choose={choose} />
          <div aria-busy={loading}>
            <Preview table={table} found={found} />
          </div>
          <StartButton
            found={found}
            isReady={!loading}
            asksHidden={found.hiddenRows > 0 && !choices.skipHidden}
            start={start}
          />
        </>
      )}
    </>
  );
}
