import { API_PREFIX } from "../../core/api/define-endpoint.ts";
import { arrayOf, INTEGER, objectOf, oneOfTexts, TEXT, withData } from "../../core/api/json-schemas.ts";
import { commitHeader } from "../../core/api/responses.ts";
import type { Ledge } from "../../core/http/context.ts";
import { readRun } from "./read-runs.ts";
import type { Start } from "./start.ts";
import { runs } from "./tables.ts";

/** The JSON Schema of an answer that holds a run. */
export const RUN_ANSWER = withData(
  objectOf(
    {
      id: TEXT,
      title: TEXT,
      workflow: TEXT,
      status: oneOfTexts(...runs.status.enumValues),
      steps: arrayOf(objectOf({ name: TEXT, attempt: INTEGER, status: TEXT })),
    },
    { output: { description: "What the workflow returned." } },
  ),
);

/** A run's id stands for its commits, so `/_undo` takes it too. */
export async function runResponse({ db }: Ledge, runId: string): Promise<Response> {
  const headers = { ...commitHeader(runId), location: `${API_PREFIX}/_runs/${runId}` };
  return Response.json({ data: await readRun(db, runId) }, { status: 202, headers });
}

/** Commits the start of a run, and answers 202 with that run. */
export async function commitStart(ledge: Ledge, start: Start): Promise<Response> {
  await ledge.db.commit(start, { returning: false });
  return runResponse(ledge, start.runId);
}
