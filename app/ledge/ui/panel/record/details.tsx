import type { ReactElement } from "react";
import type { Row } from "../../../core/schema/types.ts";
import { SubmissionDetails } from "../../../features/stored-forms/screens/submission.tsx";
import { CommitDetails } from "../../../features/activity/commit-details.tsx";
import { RunDetails } from "../../../features/workflows/screens/run-details.tsx";
import type { Details } from "./details.server.ts";

export function RecordDetails({ row, details }: { row: Row; details: Details }): ReactElement {
  if (details.of === "run") return <RunDetails key={row._key} run={row} loaded={details.attempts} />;
  if (details.of === "submission") return <SubmissionDetails row={row} {...details} />;
  return <CommitDetails commit={row} changes={details.changes} tables={details.tables} />;
}
