import { readJson } from "../../core/http/body.ts";
import type { Ledge } from "../../core/http/context.ts";
import { readRun } from "./read-runs.ts";
import { requireWorkflow, type Start, startNamed } from "./start.ts";
import { LedgeError } from "../../core/schema/errors.ts";
import { commitHeader } from "../../core/api/responses.ts";
import { API_PREFIX, type Endpoints } from "../../core/api/router.ts";

/** A run's id stands for its commits, so `/_undo` takes it too. */
export async function runResponse({ db }: Ledge, runId: string): Promise<Response> {
  const headers = { ...commitHeader(runId), location: `${API_PREFIX}/_runs/${runId}` };
  return Response.json({ data: await readRun(db, runId) }, { status: 202, headers });
}

export async function commitStart(ledge: Ledge, start: Start): Promise<Response> {
  await ledge.db.commit(start, { returning: false });
  return runResponse(ledge, start.runId);
}

export const jobEndpoints: Endpoints = {
  "/_workflows/:name": {
    async POST(call) {
      const { name, options } = requireWorkflow(call, call.params[0] ?? "");
      if (options.internal) throw new LedgeError(404, `There is no workflow "${name}".`);
      return commitStart(call, startNamed(call, name, await readJson(call.request)));
    },
  },
  "/_runs/:id": {
    GET: async ({ db, params: [id = ""] }) => Response.json({ data: await readRun(db, id) }),
  },
};
