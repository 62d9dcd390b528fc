import Alert from "@mui/joy/Alert";
import { type ReactElement, useState } from "react";
import { Link, useLoaderData } from "react-router";
import { formatSize } from "../../../core/schema/file-size.ts";
import { MAX_REQUEST_SIZE } from "../../../core/schema/file-types.ts";
import type { TableInfo } from "../../../core/schema/types.ts";
import type { ImportOptions } from "../import/options.ts";
import { type Choices, choicesOf } from "./choices.ts";
import { ImportSteps } from "./import-steps.tsx";
import { inPanel } from "../../../ui/panel/panel-route.server.ts";
import { Page } from "../../../ui/panel/shell/page.tsx";
import { tablePath } from "../../../ui/panel/urls.ts";

export { ScreenError as ErrorBoundary } from "../../../ui/panel/shell/panel-error.tsx";

/** With `?run=`, the file is a mended one, and gets the choices of that run. */
export const loader = inPanel(async ({ db, table, url }) => {
  const [info, runId] = [db.describe(table), url.searchParams.get("run")];
  const run = runId ? await db.get("ledge_runs", runId) : undefined;
  const input: { table?: string; options?: ImportOptions } = Object(run?.input);
  if (input.table !== table) return { table: info };
  // A run that skipped rows gave them back in a file of its own, whose rows have other numbers.
  const rows = run?.status === "completed" ? { headerRow: undefined, keepRows: undefined } : {};
  return { table: info, earlier: choicesOf({ ...input.options, ...rows }) };
});

export default function Import(): ReactElement {
  const { table, earlier }: { table: TableInfo; earlier?: Choices } = useLoaderData();
  const template = `/api/v1/_import/${encodeURIComponent(table.name)}/template?format=`;
  const [chosen, setChosen] = useState<{ file: File; at: number }>();
  const back = (
    <Link to={tablePath(table.name)} className="ledge-tool">
      Back to the list
    </Link>
  );
  return (
    <Page title={`${table.label}: import`} tools={back}>
      <div className="ledge-sections ledge-import">
        <label className="ledge-import-file">
          <strong>
            {chosen?.file.name ?? `Choose ${earlier ? "the mended" : "a"} file, or drop it here`}
          </strong>
          <small>
            {chosen
              ? `${formatSize(chosen.file.size)}. Choose another to start again.`
              : `CSV, TSV, XLSX, ODS or JSON, up to ${formatSize(MAX_REQUEST_SIZE)}, with a row of column names.`}
          </small>
          <input
            type="file"
            aria-label="File"
            accept=".csv,.tsv,.txt,.xlsx,.xlsm,.ods,.json,.jsonl,.ndjson"
            onChange={({ target }) => {
              const [file] = target.files ?? [];
              if (file) setChosen({ file, at: Date.now() });
              // So that the same file, once mended, can be chosen again.
              target.value = "";
            }}
          />
        </label>
        {!chosen && (
          <p className="ledge-import-hint">
            {earlier ? (
              "The choices that you made for the last file are kept."
            ) : (
              <>
                Or start from an empty template, as{" "}
                <a href={`${template}xlsx`} download>
                  XLSX
                </a>{" "}
                or{" "}
                <a href={`${template}csv`} download>
                  CSV
                </a>
                .
              </>
            )}
          </p>
        )}
        {/* Cloudflare would refuse it with a page of its own, which names no limit. */}
        {chosen && chosen.file.size > MAX_REQUEST_SIZE ? (
          <Alert color="danger">
            This file is too large. The limit is {formatSize(MAX_REQUEST_SIZE)}, so split it.
          </Alert>
        ) : (
          chosen && <ImportSteps key={chosen.at} table={table} file={chosen.file} earlier={earlier} />
        )}
      </div>
    </Page>
  );
}
